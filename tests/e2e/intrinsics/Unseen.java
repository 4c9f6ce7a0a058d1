import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Each method makes an object in a way that the JIT has to see through, and drops it. */
public class Unseen {
    public static class Cell implements Cloneable {
        int count;

        public Cell(int count) { this.count = count; }

        public int count() { return count; }

        Cell copy() throws CloneNotSupportedException { return (Cell) clone(); }
    }

    static final Cell CELL = new Cell(3);
    static final String[] WORDS = {"a", "bc"};
    static final MethodHandle MAKE, MAKE_AT_SITE;
    static Constructor<Cell> constructor;
    static Method count;
    static String text = "a line of text, longer than a vector of 32 bytes";

    static {
        try {
            MAKE = MethodHandles.lookup().findConstructor(Cell.class, methodType(void.class, int.class));
            MAKE_AT_SITE = new MutableCallSite(MAKE).dynamicInvoker();
            constructor = Cell.class.getConstructor(int.class);
            count = Cell.class.getMethod("count");
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static int cloned(int i) throws Exception { return CELL.copy().count + i; }

    static int copied(int i) { return Arrays.copyOf(WORDS, 3)[1].length() + WORDS.clone()[0].length(); }

    static int array(int i) { return ((int[]) Array.newInstance(int.class, 2))[1] + i; }

    static int constructed(int i) throws Exception { return constructor.newInstance(i).count; }

    static int invoked(int i) throws Exception { return (Integer) count.invoke(new Cell(i)); }

    static int handle(int i) throws Throwable { return ((Cell) MAKE.invokeExact(i)).count; }

    static int converted(int i) throws Throwable { return ((Cell) (Object) MAKE.invoke((short) i)).count; }

    static int site(int i) throws Throwable { return ((Cell) MAKE_AT_SITE.invokeExact(i)).count; }

    static int atomic(int i) { return new AtomicInteger(i).incrementAndGet(); }

    static int varHandle(int i) { return new AtomicBoolean().compareAndSet(false, i > 5) ? 1 : 0; }

    static int buffer(int i) { return ByteBuffer.allocate(8).putInt(2, i).getInt(2); }

    static int hashed(int i) { return Arrays.hashCode(new int[] {i, 2}); }

    static int searched(int i) { return text.indexOf('3'); }

    public static void main(String[] args) throws Throwable {
        long sum = 0;
        for (int i = 0; i < 6000; i++) {
            sum += cloned(i) + copied(i) + array(i) + constructed(i) + invoked(i) + handle(i) + converted(i) + site(i)
                + atomic(i) + varHandle(i) + buffer(i) + hashed(i) + searched(i);
        }
        System.out.println(sum);
    }
}
