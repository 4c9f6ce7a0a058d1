package newvm.bench;

import newvm.bench.Things.*;

/** The group "compute": no allocation, to show what the rest of a program costs. */
final class Compute {
    private static final int CALLS_IN_FIBONACCI_12 = 465;
    private static final int SIDE = 16;
    private static final boolean[] COMPOSITE = new boolean[1000];
    private static final Shape[] SHAPES = new Shape[64];
    private static final int[][] MATRIX = new int[SIDE][SIDE];

    static {
        for (int i = 0; i < SHAPES.length; i++) SHAPES[i] = Things.shape(i);
        for (int i = 0; i < SIDE * SIDE; i++) MATRIX[i / SIDE][i % SIDE] = i * 31 % 17;
    }

    private Compute() {}

    private static int fibonacci(int k) { return k < 2 ? k : fibonacci(k - 1) + fibonacci(k - 2); }

    static long calls(int n) {
        long sum = 0;
        for (int i = 0; i < n; i += CALLS_IN_FIBONACCI_12) sum += fibonacci(12) + i;
        return sum;
    }

    static long sieve(int n) {
        boolean[] composite = COMPOSITE;
        long primes = 0;
        for (int done = 0; done < n; done += composite.length) {
            for (int i = 0; i < composite.length; i++) composite[i] = false;
            for (int i = 2; i < composite.length; i++) {
                if (composite[i]) continue;
                primes++;
                for (int j = 2 * i; j < composite.length; j += i) composite[j] = true;
            }
        }
        return primes;
    }

    static long dispatch(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) sum += SHAPES[i & 63].area();
        return sum;
    }

    static long matrix(int n) {
        long sum = 0;
        for (int cell = 0; cell < n / SIDE; cell++) {
            int[] row = MATRIX[cell / SIDE % SIDE];
            for (int k = 0; k < SIDE; k++) sum += row[k] * MATRIX[k][cell % SIDE];
        }
        return sum;
    }
}
