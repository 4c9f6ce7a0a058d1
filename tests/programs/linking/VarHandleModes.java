// VarHandles on fields, statics, arrays and views of bytes, with exact and converted types.
// also: -Xint --stress=gc
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

public class VarHandleModes {
    static class Cell {
        volatile int count;
        long total;
        boolean flag;
        double ratio;
        String name = "first";
        final int fixed = 9;
        static short shared = 3;
    }
    static class Subcell extends Cell {}
    interface Action { void run() throws Exception; }

    static void attempt(Action action) {
        try {
            action.run();
            System.out.println("no exception");
        } catch (Exception e) {
            System.out.println(e.getClass().getName());
        }
    }

    static VarHandle field(String name, Class<?> type) throws ReflectiveOperationException {
        return MethodHandles.lookup().findVarHandle(Subcell.class, name, type);
    }

    // One call site that meets many classes of handle.
    static Object read(VarHandle handle, Subcell cell) { return handle.getVolatile(cell); }

    static void fields() throws Exception {
        Subcell cell = new Subcell();
        VarHandle count = field("count", int.class);
        VarHandle total = field("total", long.class);
        VarHandle name = field("name", String.class);
        VarHandle flag = field("flag", boolean.class);
        VarHandle ratio = field("ratio", double.class);
        VarHandle fixed = field("fixed", int.class);
        System.out.println(count.compareAndSet(cell, 0, 5) + " " + count.compareAndSet(cell, 0, 6) + " "
            + (int) count.compareAndExchange(cell, 5, 7) + " " + (long) count.getAndBitwiseOr(cell, 8));
        total.getAndAdd(cell, 1);
        total.getAndAdd(cell, Integer.valueOf(2));
        total.getAndAdd(cell, (Object) 4L);
        flag.getAndBitwiseXor(cell, true);
        ratio.setRelease(cell, 1.5f);
        System.out.println(((String) name.getAndSet(cell, "second")).length());
        for (VarHandle handle : new VarHandle[] {count, total, name, flag, ratio, fixed, count}) {
            System.out.println(handle.varType() + " " + handle.coordinateTypes() + " " + read(handle, cell));
        }
        attempt(() -> fixed.set(cell, 1));
        attempt(() -> name.getAndAdd(cell, "text"));
        attempt(() -> name.set(cell, (Object) 1));
        attempt(() -> count.set(cell, 1L));
        attempt(() -> count.set(cell, (Object) 1L));
        attempt(() -> count.set(cell));
        attempt(() -> count.set(new Cell(), 1));
        attempt(() -> read(count, null));
        attempt(() -> read(null, cell));
        attempt(() -> field("missing", int.class));
        attempt(() -> field("count", long.class));
        attempt(() -> field("shared", short.class));
        attempt(() -> MethodHandles.lookup().findVarHandle(String.class, "hash", int.class));
        VarHandle shared = MethodHandles.lookup().findStaticVarHandle(Cell.class, "shared", short.class);
        System.out.println((int) shared.getAndAdd((short) 4) + " " + Cell.shared);
        System.out.println(MethodHandles.lookup().unreflectVarHandle(Cell.class.getDeclaredField("total")).get(cell));
    }

    static void arrays() {
        VarHandle strings = MethodHandles.arrayElementVarHandle(Object[].class);
        String[] words = {"a", null};
        System.out.println(strings.compareAndSet(words, 1, null, "b") + " " + Arrays.toString(words));
        attempt(() -> strings.set(words, 0, 1));
        attempt(() -> strings.get(words, 2));
        long[] longs = new long[2];
        MethodHandles.arrayElementVarHandle(long[].class).setOpaque(longs, 1, -1L);
        byte[] bytes = new byte[12];
        MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN).set(bytes, 1, 0x01020304);
        VarHandle little = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
        VarHandle buffer = MethodHandles.byteBufferViewVarHandle(short[].class, ByteOrder.BIG_ENDIAN);
        System.out.println(Arrays.toString(longs) + " " + Long.toHexString((long) little.get(bytes, 0)) + " "
            + buffer.get(ByteBuffer.wrap(bytes), 2));
        attempt(() -> little.get(bytes, 5));
    }

    public static void main(String[] args) throws Exception {
        fields();
        arrays();
        VarHandle.fullFence();
    }
}
