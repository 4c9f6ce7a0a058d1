import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.Objects;

/** What all random programs call, and the main method that runs them. */
final class Edges {
    private static final int[] INTS = {0, 1, -1, 2, 31, 32, 33, 127, 128, -128, 255, 65536, Integer.MAX_VALUE,
        Integer.MIN_VALUE, Integer.MIN_VALUE + 1, 0x55555555, -7};
    private static final long[] LONGS = {0, 1, -1, 63, 64, Integer.MAX_VALUE, Integer.MIN_VALUE, 1L << 31, 1L << 32,
        (1L << 53) + 1, Long.MAX_VALUE, Long.MIN_VALUE, -0x123456789L};
    private static final double[] DOUBLES = {0.0, -0.0, 1, -1.5, 0.1, 2147483648.0, -2147483649.0, 9.3e18, 1e300,
        Double.MIN_VALUE, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};

    private Edges() {}

    public static void main(String[] names) throws ReflectiveOperationException {
        for (String name : names) {
            Object outcome;
            try {
                outcome = Class.forName(name).getDeclaredMethod("run").invoke(null);
            } catch (java.lang.reflect.InvocationTargetException thrown) {
                outcome = thrown.getCause();
            }
            System.out.println(name + " " + outcome);
        }
    }

    static int ofInt(int index) {
        return INTS[index % INTS.length];
    }

    static long ofLong(int index) {
        return LONGS[index % LONGS.length];
    }

    static double ofDouble(int index) {
        return DOUBLES[index % DOUBLES.length];
    }

    static int sum(int... terms) {
        int sum = 0;
        for (int term : terms) sum += term;
        return sum;
    }

    static <T> T or(T first, T second) {
        return first != null ? first : second;
    }

    /** Makes an object escape as an argument. */
    static <T> T hide(T object) {
        Reference.reachabilityFence(object);
        return object;
    }

    /** Of an exception, the class, the message and the lines of the program's frames, inlined or not. */
    static int describe(Object object) {
        if (object instanceof Thrown thrown) return thrown.number;
        if (object instanceof RuntimeException exception) {
            int sum = exception.getClass().getName().hashCode() + Objects.hashCode(exception.getMessage());
            for (StackTraceElement frame : exception.getStackTrace()) {
                if (frame.getClassName().startsWith("P")) sum = sum * 31 + frame.getLineNumber();
            }
            return sum;
        }
        if (object instanceof int[] array) return Arrays.hashCode(array);
        return object instanceof Integer box ? box : object == null ? 0 : 1;
    }
}
