import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;

/** What all random programs call, and the main method that runs them. */
final class Edges {
    private static final int[] INTS = {0, 1, -1, 2, 31, 32, 33, 127, 128, -128, 255, 65536, Integer.MAX_VALUE,
        Integer.MIN_VALUE, Integer.MIN_VALUE + 1, 0x55555555, -7};
    private static final long[] LONGS = {0, 1, -1, 63, 64, Integer.MAX_VALUE, Integer.MIN_VALUE, 1L << 31, 1L << 32,
        (1L << 53) + 1, Long.MAX_VALUE, Long.MIN_VALUE, -0x123456789L};
    private static final double[] DOUBLES = {0.0, -0.0, 1, -1.5, 0.1, 2147483648.0, -2147483649.0, 9.3e18, 1e300,
        Double.MIN_VALUE, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};

    private Edges() {}

    /** With -Dthreads=N, programs meet each other's collections and class loading at any safepoint. */
    public static void main(String[] names) {
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            for (int i = next.getAndIncrement(); i < names.length; i = next.getAndIncrement()) {
                System.out.println(names[i] + " " + outcomeOf(names[i]));
            }
        };
        for (int i = 1; i < Integer.getInteger("threads", 1); i++) new Thread(worker).start();
        worker.run();
    }

    /** The first run is full of surprises for the JIT, and the others stay in code that has learnt from them. */
    private static Object outcomeOf(String name) {
        try {
            Method run = Class.forName(name).getDeclaredMethod("run");
            return List.of(checksumOf(run), checksumOf(run), checksumOf(run));
        } catch (ReflectiveOperationException | LinkageError e) {
            return "crash: " + e + ", caused by " + e.getCause();
        }
    }

    /** The first values of run()'s locals are made outside its try, and their constructors may throw on purpose. */
    private static Object checksumOf(Method run) throws ReflectiveOperationException {
        try {
            return run.invoke(null);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Thrown thrown) return describe(thrown);
            throw e;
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

    /** Small and large numbers of both signs. */
    static int[] ints(int length, int seed) {
        int[] ints = new int[length];
        for (int i = 0; i < length; i++) ints[i] = (seed + i) * 0x9e3779b9 >> (i & 3) * 10;
        return ints;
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
        System.identityHashCode(object);
        return object;
    }

    /** Of an exception, the class, the message and the lines of the program's frames, inlined or not. */
    static int describe(Object object) {
        if (object instanceof Thrown thrown) return thrown.number;
        if (object instanceof RuntimeException exception) {
            // HotSpot puts an address in the name of a lambda's class.
            String message = String.valueOf(exception.getMessage());
            int sum = exception.getClass().getName().hashCode() + (message.contains("$$Lambda") ? 0 : message.hashCode());
            for (StackTraceElement frame : exception.getStackTrace()) {
                if (frame.getClassName().startsWith("P")) sum = sum * 31 + frame.getLineNumber();
            }
            return sum;
        }
        if (object instanceof int[] array) return Arrays.hashCode(array);
        return object instanceof Integer box ? box : object == null ? 0 : 1;
    }
}
