// flags: -Xmn4m
// sun.misc.Unsafe, and the two ways to an object that run no constructor.
import java.lang.reflect.Field;
import java.util.Arrays;
import sun.misc.Unsafe;

public class UnsafeAndClone {
    static class Sample implements Cloneable {
        static long shared = 5;
        boolean flag = true;
        byte small = -1;
        char letter = '\uffff';
        int number = 7;
        double real = 0.5;
        Object link = "linked";

        @Override
        public String toString() {
            return flag + " " + small + " " + (int) letter + " " + number + " " + real + " " + link;
        }
    }

    static final class Copyable extends Sample {
        Sample copy() throws CloneNotSupportedException {
            return (Sample) clone();
        }
    }

    static long offset(Unsafe unsafe, String name) throws NoSuchFieldException {
        return unsafe.objectFieldOffset(Sample.class.getDeclaredField(name));
    }

    static void fields(Unsafe unsafe) throws Exception {
        Sample sample = new Sample();
        System.out.println(unsafe.getByte(sample, offset(unsafe, "small")) + " " + (int) unsafe.getCharVolatile(sample, offset(unsafe, "letter")));
        unsafe.putBoolean(sample, offset(unsafe, "flag"), false);
        unsafe.putDoubleVolatile(sample, offset(unsafe, "real"), 2.5);
        long number = offset(unsafe, "number");
        System.out.println(unsafe.compareAndSwapInt(sample, number, 6, 8) + " " + unsafe.compareAndSwapInt(sample, number, 7, 9) + " " + unsafe.getAndAddInt(sample, number, 1));
        // Old object, young value: the store must mark the card.
        System.gc();
        System.out.println(unsafe.getAndSetObject(sample, offset(unsafe, "link"), new StringBuilder("young")));
        for (int i = 0; i < 100; i++) Arrays.fill(new byte[100_000], (byte) 1);
        System.out.println(sample);

        Field shared = Sample.class.getDeclaredField("shared");
        unsafe.getAndAddLong(unsafe.staticFieldBase(shared), unsafe.staticFieldOffset(shared), 1L << 40);
        System.out.println(Sample.shared);
    }

    static void memory(Unsafe unsafe) {
        System.out.println(unsafe.arrayBaseOffset(long[].class) + " " + unsafe.arrayIndexScale(char[].class) + " " + unsafe.arrayIndexScale(String[].class));
        long address = unsafe.allocateMemory(4);
        unsafe.setMemory(address, 4, (byte) 3);
        address = unsafe.reallocateMemory(address, 8);
        unsafe.putInt(address + 4, 0x01020304);
        byte[] bytes = new byte[8];
        unsafe.copyMemory(null, address, bytes, Unsafe.ARRAY_BYTE_BASE_OFFSET, 8);
        unsafe.freeMemory(address);
        System.out.println(Arrays.toString(bytes) + " " + unsafe.getInt(bytes, Unsafe.ARRAY_BYTE_BASE_OFFSET + 3L));
    }

    static void withoutConstructor(Unsafe unsafe) throws Exception {
        System.out.println(unsafe.allocateInstance(Sample.class));
        for (Class<?> type : new Class<?>[] {Number.class, Runnable.class, int[].class, int.class, Class.class}) {
            try {
                unsafe.allocateInstance(type);
            } catch (ReflectiveOperationException e) {
                System.out.println(e);
            }
        }

        Copyable original = new Copyable();
        synchronized (original) {
            int hash = original.hashCode();
            Sample copy = original.copy();
            System.out.println(copy + " " + Thread.holdsLock(copy) + " " + (copy.hashCode() == hash));
        }
        System.out.println(Arrays.toString(new String[] {"a", null}.clone()) + Arrays.toString(new long[0].clone()));
        try {
            new UnsafeAndClone().clone();
        } catch (CloneNotSupportedException e) {
            System.out.println(e);
        }
    }

    public static void main(String[] args) throws Exception {
        Field field = Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        Unsafe unsafe = (Unsafe) field.get(null);
        fields(unsafe);
        memory(unsafe);
        withoutConstructor(unsafe);
    }
}
