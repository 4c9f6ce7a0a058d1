import java.util.Arrays;
import jdk.internal.vm.annotation.Contended;

/**
 * What must hold under any flags: new memory is zero, fields keep apart, a hash never changes and a lock excludes.
 * Everything is left full of ones when it dies, so that memory which is handed out again unzeroed shows.
 */
public final class Invariants {
    private static final int ROUNDS = 6000;
    private static final int KEPT = 64;

    static class Base {
        byte tag;
        long wide;
        Object next;
    }

    static final class Node extends Base {
        int number;
        short half;
        double real;
        @Contended int apart;
        long[] longs;
        int hash;
    }

    private static final Node[] kept = new Node[KEPT];
    private static final Object SHARED = new Object();
    private static int guarded;
    static Object sink;

    private Invariants() {}

    private static void require(boolean holds, String what) {
        if (!holds) throw new AssertionError(what);
    }

    private static Node make(int i) {
        Node node = new Node();
        require(node.tag == 0 && node.wide == 0 && node.next == null && node.number == 0 && node.half == 0
                && node.real == 0 && node.apart == 0 && node.longs == null && node.hash == 0, "a new object is zero");
        node.tag = -1;
        node.wide = ~(long) i;
        node.number = i;
        node.half = -2;
        node.real = -i - 0.5;
        node.apart = ~i;
        node.next = node;
        node.longs = new long[i % 97 == 0 ? 100 : i % 5];
        for (long each : node.longs) require(each == 0, "a new long[] is zero");
        Arrays.fill(node.longs, -1);
        return node;
    }

    private static void makeArrays(int i) {
        byte[] bytes = new byte[i % 23];
        for (byte each : bytes) require(each == 0, "a new byte[] is zero");
        Arrays.fill(bytes, (byte) -1);
        Object[] objects = new Object[i % 4];
        for (Object each : objects) require(each == null, "a new Object[] is null");
        Arrays.fill(objects, bytes);
        int[] fixed = new int[3];
        require((fixed[0] | fixed[1] | fixed[2]) == 0, "a new int[] is zero");
        fixed[0] = fixed[1] = fixed[2] = -1;
        sink = i % 3 == 0 ? objects : i % 3 == 1 ? fixed : new Object();
        require(bytes.length == i % 23 && objects.getClass() == Object[].class, "an array keeps its header");
    }

    private static void check(Node node) {
        int i = node.number;
        require(node.tag == -1 && node.wide == ~(long) i && node.half == -2 && node.real == -i - 0.5
                && node.apart == ~i && node.next == node, "fields keep their values");
        for (long each : node.longs) require(each == -1, "elements keep their values");
        require(node.hash == 0 || node.hash == node.hashCode(), "a hash never changes");
    }

    /** Hashes before, in or after a lock, or never; with allocation, and so collections, while it is held. */
    private static void lock(Node node, Node other, int i) {
        if (i % 4 == 0) node.hash = node.hashCode();
        synchronized (node) {
            synchronized (other) {
                synchronized (node) {
                    if (i % 4 == 1) node.hash = node.hashCode();
                    if (i % 16 == 0) node.notify();
                    makeArrays(i);
                    check(other);
                }
            }
            require(i % 8 != 0 || Thread.holdsLock(node), "a lock is held");
        }
        require(i % 8 != 0 || !Thread.holdsLock(node), "a lock is released");
        if (i % 4 == 2) node.hash = node.hashCode();
    }

    private static void count() {
        for (int i = 0; i < ROUNDS; i++) {
            synchronized (SHARED) {
                int before = guarded;
                sink = new int[i % 7];
                guarded = before + 1;
            }
            synchronized (kept[i % KEPT]) {
                sink = null;
            }
        }
    }

    public static void main(String[] arguments) throws InterruptedException {
        for (int i = 0; i < KEPT; i++) kept[i] = make(i);
        for (int i = 0; i < ROUNDS; i++) {
            Node node = make(i);
            check(make(i + 1));
            lock(node, kept[i % KEPT], i);
            if (i % 5 == 0) kept[i / 5 % KEPT] = node;
            if (i % 2500 == 1000) System.gc();
        }
        int hash = SHARED.hashCode();
        Thread rival = new Thread(Invariants::count);
        rival.start();
        count();
        rival.join();
        require(guarded == 2 * ROUNDS, "a lock excludes");
        require(SHARED.hashCode() == hash, "a hash outlasts contention");
        for (Node node : kept) check(node);
        System.out.println("all hold");
    }
}
