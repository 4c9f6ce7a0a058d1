// A compact header is four bytes shorter, but a size is a multiple of 8: an object saves eight bytes or none. This
// fills the heap with each kind of thing and measures it. Run it again with --hotspot=25 in place of the flag.
// Run: newvm -XX:+UseCompactObjectHeaders -Xmx64M CompactHeaders
import java.util.function.IntFunction;

public class CompactHeaders {
    static final int COUNT = 20_000;
    static final Object[][] KEPT = new Object[6][COUNT];
    static int kinds;

    record Point(int x, int y) {}

    static long used() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    static void measure(String name, IntFunction<Object> maker) {
        Object[] row = KEPT[kinds++];
        long before = used();
        for (int i = 0; i < COUNT; i++) row[i] = maker.apply(i);
        long each = Math.round((double) (used() - before) / COUNT);
        System.out.println(name + ": " + each + " bytes");
    }

    public static void main(String[] args) {
        measure("Object", i -> new Object());
        measure("Integer", i -> 1000 + i);
        measure("Long", i -> 1000L + i);
        measure("Point of two ints", i -> new Point(i, i));
        measure("byte[4]", i -> new byte[4]);
        measure("String of four digits", i -> Integer.toString(1000 + i % 9000));
    }
}
