package newvm.bench;

import static newvm.bench.Things.RING;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The group "bulk": arrays and buffers, where the time goes into zeroing, copying and walking their elements. */
final class Bulk {
    private static final int[] NUMBERS = IntStream.range(0, 256).toArray();
    private static final double[] REALS = IntStream.range(0, 256).asDoubleStream().toArray();

    private Bulk() {}

    static long zero(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            long[] zeros = new long[1024 + (i & 7)];
            RING[i & 15] = zeros;
            sum += zeros.length;
        }
        return sum;
    }

    static long copy(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[] copy = Arrays.copyOf(NUMBERS, 100 + (i & 63));
            RING[i & 255] = copy;
            sum += copy[i & 63];
        }
        return sum;
    }

    static long fillAndSum(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[] filled = new int[512];
            Arrays.fill(filled, i);
            int total = 0;
            for (int each : filled) total += each;
            sum += total;
        }
        return sum;
    }

    static long elementWise(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[] mixed = new int[NUMBERS.length];
            for (int k = 0; k < mixed.length; k++) mixed[k] = NUMBERS[k] * 3 + i;
            double[] scaled = new double[REALS.length];
            for (int k = 0; k < scaled.length; k++) scaled[k] = REALS[k] * 1.5 + REALS[k];
            sum += mixed[i & 255] + (long) scaled[i & 255];
        }
        return sum;
    }

    static long arrayEquals(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[] changed = NUMBERS.clone();
            changed[128 + (i & 127)] += i & 1;
            sum += Arrays.equals(changed, NUMBERS) ? 1 : Arrays.mismatch(changed, NUMBERS);
        }
        return sum;
    }

    static long buffer(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            ByteBuffer packet = ByteBuffer.allocate(32);
            packet.putInt(i).putLong(sum).flip();
            sum += packet.getInt() + (packet.getLong() & 7);
        }
        return sum;
    }

    static long bufferViews(int n) {
        ByteBuffer direct = ByteBuffer.allocateDirect(64).order(ByteOrder.LITTLE_ENDIAN);
        long sum = 0;
        for (int i = 0; i < n; i++) {
            IntBuffer ints = ByteBuffer.allocate(64).asIntBuffer();
            for (int k = 0; k < 8; k++) ints.put(i + k);
            direct.putDouble(8 * (i & 7), ints.get(i & 7));
            sum += direct.asLongBuffer().get(i & 7) >> 40;
        }
        return sum;
    }
}
