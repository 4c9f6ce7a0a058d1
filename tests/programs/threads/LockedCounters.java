// flags: -XX:+UseBiasedLocking -XX:BiasedLockingStartupDelay=0 -Xmn1m
// Threads race through fresh locks, so that each is biased, revoked, stack-locked, hashed, inflated, moved and deflated
// at unforeseen moments. No increment may be lost and no hash may change.
import java.util.concurrent.atomic.AtomicInteger;

public class LockedCounters {
    static final int THREADS = 4;
    static final int ROUNDS = 20_000;

    static class Counter {
        int count;
        int hash;

        synchronized void add(int depth) {
            if (depth == 0) count++; else add(depth - 1);
        }
    }

    // Each class has its own count of revocations.
    static final class Second extends Counter {}

    static final class Third extends Counter {}

    static final Counter[] COUNTERS = new Counter[3000];
    static final AtomicInteger FAULTS = new AtomicInteger();
    static volatile Object garbage;

    static void work(int seed) {
        java.util.Random random = new java.util.Random(seed);
        for (int round = 0; round < ROUNDS; round++) {
            Counter counter = COUNTERS[round * COUNTERS.length / ROUNDS];
            counter.add(random.nextInt(3));
            switch (random.nextInt(40)) {
                case 0 -> checkHash(counter, counter.hashCode());
                case 1 -> {
                    synchronized (counter) {
                        checkHash(counter, counter.hashCode());
                    }
                }
                case 2 -> {
                    synchronized (counter) {
                        int before = counter.count;
                        garbage = new byte[8000];
                        counter.notifyAll();
                        if (!Thread.holdsLock(counter) || counter.count != before) FAULTS.incrementAndGet();
                    }
                }
                default -> garbage = new int[8];
            }
        }
    }

    static void checkHash(Counter counter, int hash) {
        synchronized (counter) {
            if (counter.hash != 0 && counter.hash != hash) FAULTS.incrementAndGet();
            counter.hash = hash;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        for (int i = 0; i < COUNTERS.length; i++) {
            COUNTERS[i] = i < 1000 ? new Counter() : i < 2000 ? new Second() : new Third();
        }
        Thread[] threads = new Thread[THREADS];
        for (int i = 0; i < THREADS; i++) {
            int seed = i;
            threads[i] = new Thread(() -> work(seed));
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
        int total = 0;
        for (Counter counter : COUNTERS) total += counter.count;
        System.out.println("total " + total + ", faults " + FAULTS);
    }
}
