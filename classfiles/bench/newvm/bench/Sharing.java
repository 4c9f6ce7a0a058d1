package newvm.bench;

/** The locks of the group "threads": the same block, with the lock in each of its states. */
final class Sharing {
    private static final class Counter {
        long value;
    }

    // Two of each, taken in turn, so that no compiler can join neighbouring blocks into one.
    private static final Counter[] PLAIN = {new Counter(), new Counter()};

    /** A monitor stays inflated for as long as a thread waits on it. */
    private static final class Awaited {
        static final Counter[] COUNTERS = {awaited(), awaited()};
    }

    private Sharing() {}

    private static void waitForever(Counter counter) {
        synchronized (counter) {
            try {
                while (true) counter.wait();
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static Counter awaited() {
        Counter counter = new Counter();
        Thread waiter = new Thread(() -> waitForever(counter));
        waiter.setDaemon(true);
        waiter.start();
        while (waiter.getState() != Thread.State.WAITING) Thread.yield();
        return counter;
    }

    private static void add(Counter[] counters, int n) {
        for (int i = 0; i < n; i++) {
            Counter counter = counters[i & 1];
            synchronized (counter) {
                counter.value += i;
            }
        }
    }

    private static long takeTotal(Counter[] counters) {
        long total = counters[0].value + counters[1].value;
        counters[0].value = counters[1].value = 0;
        return total;
    }

    /** Biased or thin, as the flags decide. */
    static long alone(int n) {
        add(PLAIN, n);
        return takeTotal(PLAIN);
    }

    static long inflated(int n) {
        add(Awaited.COUNTERS, n);
        return takeTotal(Awaited.COUNTERS);
    }

    static long contended(int n) throws InterruptedException {
        Thread rival = new Thread(() -> add(PLAIN, n / 2));
        rival.start();
        add(PLAIN, n / 2);
        rival.join();
        return takeTotal(PLAIN);
    }
}
