/** What the programs of this group share. */
class HeaderReader {
    static final sun.misc.Unsafe UNSAFE = unsafe();

    static sun.misc.Unsafe unsafe() {
        try {
            java.lang.reflect.Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
            field.setAccessible(true);
            return (sun.misc.Unsafe) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static String state(Object o) {
        long mark = UNSAFE.getLongVolatile(o, 0L);
        if ((mark & 3) == 0) return "thin";
        if ((mark & 3) == 2) return "fat";
        if ((mark & 4) != 0) return mark >>> 10 == 0 ? "biasable" : "biased";
        return mark >>> 8 == 0 ? "unlocked" : "hashed";
    }

    static volatile Object garbage, witness;

    static long age(Object o) { return UNSAFE.getLongVolatile(o, 0L) >>> 3 & 15; }

    /** Allocates until exactly one young collection has happened. */
    static void youngCollection() {
        witness = new int[1];
        while (age(witness) == 0) garbage = new byte[512];
    }
}
