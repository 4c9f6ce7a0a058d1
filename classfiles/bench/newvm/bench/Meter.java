package newvm.bench;

import com.sun.management.ThreadMXBean;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;

/** Times one loop, on newvm or HotSpot, and prints a line for `newvm bench`: checksum, bytes, each round's time. */
public final class Meter {
    private static final int ROUNDS = 7;
    private static final int FEWEST_ROUNDS = 3;
    private static final long WARM_UP_CALL_NANOS = 100_000;
    private static final int WARM_UP_CALL_OPERATIONS = 2048;
    private static final long MOST_NANOS_FOR_EDEN = 300_000_000;
    private static final int CHECKED_OPERATIONS = 20_000;
    private static final boolean ON_NEWVM = System.getProperty("java.vm.name").contains("newvm");

    /** Where results go, so that no compiler can drop the work. */
    public static long sink;
    public static Object kept;
    /** Read before each call of a user's method, so that no compiler can move the call out of the loop. */
    public static volatile boolean running = true;

    private Meter() {}

    private static final class HotSpot {
        static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    }

    /** By all threads so far, as the VM itself counts. */
    static long allocatedBytes() {
        return ON_NEWVM ? newvm.Vm.allocatedBytes() : HotSpot.THREADS.getTotalThreadAllocatedBytes();
    }

    private static long time(Loop loop, int n) throws Throwable {
        long start = System.nanoTime();
        sink += loop.run(n);
        return System.nanoTime() - start;
    }

    /** Many short calls, so that the loop is compiled as a whole method and not only in the middle of a run. */
    private static int warmUp(Loop loop, long nanos) throws Throwable {
        int n = 1;
        for (long spent = 0; spent < nanos; ) {
            long call = time(loop, n);
            spent += call;
            if (call < WARM_UP_CALL_NANOS && n < WARM_UP_CALL_OPERATIONS) n *= 2;
        }
        return n;
    }

    /** The first touch of a page costs far more than an allocation, so a loop that allocates runs to a collection. */
    private static void useAllOfEden(Loop loop, int n) throws Throwable {
        WeakReference<Object> collected = new WeakReference<>(new Object());
        long start = System.nanoTime();
        boolean allocates = true;
        while (allocates && collected.get() != null && System.nanoTime() - start < MOST_NANOS_FOR_EDEN) {
            long before = allocatedBytes();
            time(loop, n);
            allocates = allocatedBytes() - before >= n;
        }
    }

    /** A user's method may have state, so only the bundled loops are `checked`. */
    public static void measure(Loop loop, boolean checked) throws Throwable {
        PrintStream report = System.out;
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        long budget = Long.getLong("newvm.bench.millis") * 1_000_000;
        allocatedBytes(); // Its first call loads classes.

        int n = Math.max(warmUp(loop, budget * 2 / 5), checked ? CHECKED_OPERATIONS : 1);
        while (time(loop, n) < budget / (3 * ROUNDS) && n < 1 << 30) n *= 2;
        useAllOfEden(loop, n);

        long[] nanos = new long[ROUNDS];
        int rounds = 0;
        long before = allocatedBytes();
        for (long spent = 0; rounds < ROUNDS && (rounds < FEWEST_ROUNDS || spent < 10 * budget); rounds++) {
            nanos[rounds] = time(loop, n);
            spent += nanos[rounds];
        }
        double bytes = (double) (allocatedBytes() - before) / n / rounds;

        StringBuilder line = new StringBuilder("\nnewvm-bench ");
        line.append(checked ? loop.run(CHECKED_OPERATIONS) : 0).append(' ').append(bytes);
        for (int i = 0; i < rounds; i++) line.append(' ').append((double) nanos[i] / n);
        report.println(line);
        System.exit(0); // A user's method may have left threads running.
    }
}
