import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import sun.misc.Unsafe;

/**
 * Unsafe's accesses, and the VarHandles, atomics and buffers that are built on them. Record it with -Xint: compiled by
 * HotSpot 17, "shared" differs from run to run.
 */
public class Places {
    static class Cell {
        boolean flag;
        byte small;
        int count = 5;
        long wide;
        float real;
        Object held;
    }

    static final VarHandle COUNT = handle("count", int.class), SMALL = handle("small", byte.class);
    static final VarHandle FLAG = handle("flag", boolean.class), REAL = handle("real", float.class);
    static final VarHandle WIDE = handle("wide", long.class), HELD = handle("held", Object.class);
    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    static final Cell SHARED = new Cell();
    static Object kept;

    static VarHandle handle(String name, Class<?> type) {
        try {
            return MethodHandles.lookup().findVarHandle(Cell.class, name, type);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    // Plain accesses stand between the others, and each must see what the one before it did.
    static long modes(Cell cell, int i) {
        long sum = cell.count + (int) COUNT.getAndAdd(cell, i) + cell.count;
        cell.count = i;
        sum += (COUNT.compareAndSet(cell, i & ~1, 3) ? 1 : 0) + cell.count + (int) COUNT.compareAndExchange(cell, 3, 4);
        WIDE.setRelease(cell, cell.wide + i);
        sum += cell.wide + (long) WIDE.getAndSet(cell, -1L) + (long) WIDE.getOpaque(cell);
        SMALL.set(cell, (byte) i);
        FLAG.setVolatile(cell, i % 3 == 0);
        REAL.setOpaque(cell, i / 2f);
        sum += (byte) SMALL.getAndAdd(cell, (byte) 100) + cell.small + ((boolean) FLAG.getAcquire(cell) ? 9 : 0);
        Object before = cell.held;
        sum += HELD.compareAndSet(cell, i % 5 == 0 ? cell : before, (Object) new int[] {i}) ? 1 : 0;
        return sum + (long) cell.real + (HELD.getVolatile(cell) instanceof int[] box ? box[0] : -1);
    }

    static long buffer(ByteBuffer bytes, int i, int at) {
        bytes.clear().order(i % 2 == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        bytes.put((byte) i).putInt(i).putLong(-i).putChar((char) -i).putDouble(i).putShort((short) -i).flip();
        bytes.asIntBuffer().put(5, bytes.get(3));
        return bytes.getInt(at) + bytes.get(2) + bytes.getChar(13) + bytes.getShort(23) + bytes.asLongBuffer().get(2);
    }

    public static void main(String[] args) throws Exception {
        Rounds.check("shared", (i, odd) -> modes(odd == 1 ? null : SHARED, i));
        Rounds.check("local", (i, odd) -> {
            Cell cell = new Cell();
            COUNT.getAndAdd(cell, i);
            HELD.compareAndSet(cell, null, (Object) cell);
            if (odd == 1) kept = cell;
            return cell.count + (cell.held == cell ? 1 : 0)
                + (new AtomicBoolean().compareAndSet(odd == 2, true) ? 2 : 0);
        });
        ByteBuffer direct = ByteBuffer.allocateDirect(32);
        Rounds.check("buffers", (i, odd) ->
            buffer(odd == 1 ? direct : ByteBuffer.allocate(32), i, odd == 2 ? 22 : i % 20));
        ByteBuffer spare = ByteBuffer.allocateDirect(32);
        Rounds.check("bulk", (i, odd) -> {
            ByteBuffer from = (odd & 1) == 0 ? ByteBuffer.allocate(32) : direct;
            ByteBuffer to = odd < 4 ? ByteBuffer.allocate(32) : spare;
            int[] ints = {i, 1, 2, 3, 4, 5, 6, -i};
            long[] longs = new long[4];
            char[] chars = new char[16];
            from.clear().order(ByteOrder.BIG_ENDIAN).asIntBuffer().put(ints);
            to.clear().put(from).flip().asLongBuffer().get(longs);
            to.asCharBuffer().get(chars);
            to.put(0, to, 4, 20);
            return longs[0] + longs[3] + chars[1] + to.hashCode();
        });
        Rounds.check("views", (i, odd) -> {
            byte[] bytes = new byte[12];
            bytes[5] = 1;
            LONGS.set(bytes, odd, i * 0x01020304050607L);
            return bytes[5] + (long) LONGS.get(bytes, 3);
        });

        Field field = Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        Unsafe unsafe = (Unsafe) field.get(null);
        long count = unsafe.objectFieldOffset(Cell.class.getDeclaredField("count")), memory = unsafe.allocateMemory(8);
        Class<?>[] types = {Cell.class, Number.class, int[].class, String.class};
        Rounds.check("unsafe", (i, odd) -> {
            Cell cell = (Cell) unsafe.allocateInstance(types[odd & 3]);
            int[] pair = {i, i};
            unsafe.setMemory(pair, Unsafe.ARRAY_INT_BASE_OFFSET, 5, (byte) -i);
            int before = cell.count + pair[1];
            unsafe.putInt(cell, count, i);
            unsafe.putLong(memory, cell.count);
            return before + cell.count + unsafe.getInt(odd == 4 ? null : cell, odd == 4 ? memory : count);
        });
        WeakReference<Object> weak = new WeakReference<>(SHARED);
        Rounds.check("refersTo", (i, odd) -> {
            if (i == 15_000) weak.clear();
            return weak.refersTo(odd == 0 ? SHARED : null) ? 1 : 0;
        });

        AtomicLong total = new AtomicLong();
        AtomicReferenceArray<Long> slots = new AtomicReferenceArray<>(new Long[] {0L, 0L});
        ConcurrentLinkedQueue<Integer> queue = new ConcurrentLinkedQueue<>();
        Runnable work = () -> {
            for (int i = 0; i < 20_000; i++) {
                queue.add(i);
                total.addAndGet(queue.remove());
                slots.updateAndGet(i & 1, old -> old + 1);
            }
        };
        Thread other = new Thread(work);
        other.start();
        work.run();
        other.join();
        System.out.println("two threads " + total + " " + slots);
    }
}
