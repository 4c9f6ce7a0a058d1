// String concatenation and the methods of records, which the VM writes at their first use.
// also: -Xint --stress=gc
import java.util.List;

public class GeneratedMethods {
    record Empty() {}
    record Everything(boolean z, byte b, short s, char c, int i, long l, float f, double d, String text, List<?> list) {}
    record Real(float f, double d) {}
    record Pair(Object first, Object second) {}
    record Point(int 横, int 纵) {}
    record Loud(String name) {
        @Override public boolean equals(Object other) { System.out.println("equals " + name); return true; }
        @Override public int hashCode() { System.out.println("hashCode " + name); return name.length(); }
        @Override public String toString() { System.out.println("toString " + name); return null; }
    }

    // Whatever the terminal's encoding.
    static void show(String text) {
        StringBuilder escaped = new StringBuilder();
        text.chars().forEach(c -> escaped.append(c >= ' ' && c < 127 ? "" + (char) c : "<" + Integer.toHexString(c) + ">"));
        System.out.println(escaped);
    }

    static void concatenate(boolean z, byte b, short s, char c, int i, long l, float f, double d, String text, Object o) {
        show("" + z + b + s + c + i + l + f + d + text + o);
        show("é" + c + '\u0001' + i + "\u0002\0" + text + "😀");
        show(text + o);
        show(l + "");
        System.out.println((text + "" == text) + " " + (text + "").equals(String.valueOf(text)));
    }

    public static void main(String[] args) {
        concatenate(true, (byte) -128, (short) -32768, 'x', Integer.MIN_VALUE, Long.MIN_VALUE, -0f, 1e-9, "", null);
        concatenate(false, (byte) 1, (short) 2, '中', 0, Long.MAX_VALUE, Float.NaN, 1 / 0.0, null, List.of("文"));
        show("[" + new Loud("null from toString") + "]");

        Everything all = new Everything(true, (byte) -1, (short) -2, 'c', 4, -5L << 33, 6.5f, -7.25, null, List.of(8));
        Everything same = new Everything(true, (byte) -1, (short) -2, 'c', 4, -5L << 33, 6.5f, -7.25, null, List.of(8));
        Everything other = new Everything(true, (byte) -1, (short) -2, 'c', 4, 0, 6.5f, -7.25, null, List.of(8));
        show(all + " " + all.hashCode() + " " + all.equals(same) + all.equals(other) + all.equals(null) + all.equals(""));
        show(new Empty() + " " + new Empty().hashCode() + " " + new Empty().equals(new Empty()) + " " + new Point(1, 2));
        show(new Real(Float.NaN, Double.NaN).equals(new Real(Float.NaN, Double.NaN)) + " "
            + new Real(0f, 0).equals(new Real(-0f, 0)) + " " + new Real(0f, 0.0).equals(new Real(0f, -0.0)));
        Pair pair = new Pair(new Loud("a"), new Loud("bb"));
        show(pair.equals(new Pair(1, 2)) + " " + pair.equals(pair) + " " + pair.hashCode());
    }
}
