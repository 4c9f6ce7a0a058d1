// also: -Xmn1m --stress=deopt
// also: -Xmn1m --hotspot=25 -XX:+UseCompactObjectHeaders -XX:ObjectAlignmentInBytes=32
// also: -Xmn1m --access=handles -XX:-UseCompressedOops
// flags: -XX:CompileThreshold=200 -Xmn1m
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** Copies, fills and Unsafe's accesses of objects that may be virtual, and arrays that are not zeroed all through. */
public class FollowedCopies {
    record Pair(int x, int y) {}

    static final int[] FOUR = {1, 2, 3, 4};
    static final AtomicReference<Object> SHARED = new AtomicReference<>();
    static final AtomicLong COUNT = new AtomicLong();
    static Object sink;

    static int cloned(int i) { int[] a = {i, 2, 3}, b = a.clone(); a[0] = 9; return b[0] * b[2] + a[0]; }
    static int fromHeap(int i) { int[] a = new int[5]; System.arraycopy(FOUR, i & 1, a, 1, 3); return a[0] + a[1] * a[3] + a[4]; }
    static int overlapping(int i) { int[] a = {i, 2, 3, 4}; System.arraycopy(a, 0, a, 1, 3); return a[1] * 5 + a[2] + a[3]; }
    static int toHeap(int i, Object[] out) {
        Object[] a = {new Pair(i, 1), null, null};
        a[1] = i % 64 == 0 ? a : a[0];
        System.arraycopy(a, 0, out, i & 1, 2);
        return out[i & 1] == out[(i & 1) + 1] ? ((Pair) a[0]).x : 1;
    }
    static int filled(int i) { short[] a = new short[6]; Arrays.fill(a, 1, 4, (short) (i * 999)); return a[0] + a[1] + a[3] + a[4]; }
    static int hashed(int i) { return Objects.hash("k") + Objects.hash(i, "two", new Pair(i, 3), null); }

    static long buffer(int i) {
        ByteBuffer b = ByteBuffer.allocate(24).order(i < 3000 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        b.putInt(i * 0x01020304).putLong(-i * 0x0102030405L).putChar((char) -i).putDouble(i / 3.0);
        if (i % 500 == 0) sink = b;
        return b.getInt(0) + b.getLong(4) + b.getLong(2) + b.getShort(12) + b.getChar(11) + b.get(5) + (long) b.getDouble(14);
    }
    static long atomics(int i) {
        AtomicInteger n = new AtomicInteger(i);
        AtomicReference<Pair> r = new AtomicReference<>();
        Pair p = new Pair(i, i);
        boolean set = n.compareAndSet(i & 6, -1) ^ r.compareAndSet(null, p);
        Object before = SHARED.getAndSet(i % 3 == 0 ? null : new Pair(i, 0));
        set ^= SHARED.compareAndSet(null, "empty");
        return n.getAndAdd(3) + n.getAndSet(1) + (set ? r.get().x : 7) + COUNT.addAndGet(i) + (before instanceof Pair q ? q.x : 1);
    }

    // Eden is full of old bytes, so whatever should be zero and is not shows.
    static long tails(int i, byte[] bytes, long[] longs, Object[] objects) {
        int n = i % 90;
        byte[] b = new byte[n + 70];
        System.arraycopy(bytes, 0, b, 0, n);
        long[] j = new long[n];
        Arrays.fill(j, 0, n / 2, -1L);
        char[] c = new char[n];
        Arrays.fill(c, (char) i);
        Object[] o = Arrays.copyOf(objects, n);
        sink = new Object[] {b, j, o};
        return Arrays.hashCode(b) + Arrays.hashCode(j) + Arrays.hashCode(c) + Arrays.hashCode(o) + Arrays.hashCode(Arrays.copyOf(longs, n));
    }

    // The copy's checks have moved above the allocation.
    static int failing(byte[] from, int length, int count) {
        byte[] to = new byte[length];
        try {
            System.arraycopy(from, 0, to, 0, count);
        } catch (RuntimeException e) {
            return -Arrays.hashCode(to);
        }
        return Arrays.hashCode(to);
    }

    public static void main(String[] args) {
        byte[] bytes = new byte[90];
        long[] longs = new long[40];
        Object[] objects = new Object[30], out = new Object[3];
        Arrays.fill(bytes, (byte) -1);
        Arrays.fill(longs, -1);
        Arrays.fill(objects, "x");
        long[] sums = new long[6];
        for (int i = 0; i < 4000; i++) {
            sums[0] += cloned(i) + fromHeap(i) + overlapping(i) + toHeap(i, out) + filled(i);
            sums[1] += hashed(i);
            sums[2] += buffer(i);
            sums[3] += atomics(i);
            sums[4] += tails(i, bytes, longs, objects);
            sums[5] += failing(i == 3000 ? null : bytes, 80 + i % 8, i > 3500 ? 85 : 75);
        }
        for (long sum : sums) System.out.println(sum);
    }
}
