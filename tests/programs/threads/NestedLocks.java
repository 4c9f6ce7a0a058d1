// flags: -Xmx24m -Xmn2m
// also: --hotspot=25 -XX:CompileThreshold=200
// also: --hotspot=25 -XX:+UseCompactObjectHeaders -Xint
// also: --hotspot=25 -XX:+UseCompactObjectHeaders -XX:CompileThreshold=200 --stress=deopt
// also: --hotspot=25 -XX:+UseCompactObjectHeaders -XX:CompileThreshold=200 --access=handles
// also: -XX:BiasedLockingStartupDelay=0 -XX:CompileThreshold=200 --access=handles
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Threads nest locks deeper than a lock stack, enter them again in any order, and hash, wait and allocate meanwhile.
 * Each round has fresh objects, so that every change of state happens again under a rival's eyes.
 */
public class NestedLocks {
    static final int THREADS = 3, ROUNDS = 150, LOCKS = 14, WALKS = 12;
    static final AtomicLong entries = new AtomicLong(), faults = new AtomicLong();
    static volatile Object garbage;

    static class Box {
        long count;
        volatile int hash;
    }

    static void check(boolean holds) {
        if (!holds) faults.incrementAndGet();
    }

    static void checkHash(Box box) {
        int earlier = box.hash, now = box.hashCode();
        check(earlier == 0 || earlier == now);
        box.hash = now;
    }

    /** New locks are taken in rising order, which rules out a deadlock. {@code held} has a bit for each. */
    static void walk(Box[] boxes, Random random, int held, int depth) throws InterruptedException {
        int highest = 31 - Integer.numberOfLeadingZeros(held);
        int next = random.nextInt(LOCKS);
        if ((held >> next & 1) == 0 || random.nextInt(3) == 0) next = highest + random.nextInt(3);
        if (depth == 0 || next < 0 || next >= LOCKS) return;
        Box box = boxes[next];
        synchronized (box) {
            if (next >= highest && random.nextInt(400) == 0) box.wait(1);
            long count = box.count;
            switch (random.nextInt(24)) {
                case 0 -> checkHash(box);
                case 1 -> checkHash(boxes[random.nextInt(LOCKS)]);
                case 2 -> box.notifyAll();
                case 3 -> garbage = new byte[4096];
                case 4 -> check(Thread.holdsLock(box));
                default -> check(((Object) box).getClass() == Box.class);
            }
            box.count = count + 1;
            entries.incrementAndGet();
            walk(boxes, random, held | 1 << next, depth - 1);
        }
        if (random.nextInt(24) == 0) check(Thread.holdsLock(box) == ((held >> next & 1) != 0));
    }

    public static void main(String[] args) throws Exception {
        Box[][] rounds = new Box[ROUNDS][LOCKS];
        for (Box[] boxes : rounds) {
            for (int i = 0; i < LOCKS; i++) boxes[i] = new Box();
        }
        Thread[] threads = new Thread[THREADS];
        for (int t = 0; t < THREADS; t++) {
            Random random = new Random(t);
            threads[t] = new Thread(() -> {
                try {
                    for (Box[] boxes : rounds) {
                        for (int i = 0; i < WALKS; i++) walk(boxes, random, 0, 16);
                    }
                } catch (InterruptedException e) {
                    check(false);
                }
            });
            threads[t].start();
        }
        for (Thread thread : threads) thread.join();
        System.gc();
        long counted = 0;
        for (Box[] boxes : rounds) {
            for (Box box : boxes) {
                counted += box.count;
                checkHash(box);
            }
        }
        System.out.println(entries + " entries, " + counted + " counted, " + faults + " faults");
    }
}
