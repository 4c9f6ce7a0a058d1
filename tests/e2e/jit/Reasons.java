import java.lang.ref.WeakReference;
import java.util.List;

/** A method for each verdict and reason. A test finds a line's number by its text. */
public class Reasons {
    static Object last;
    static final List<String> WORDS = new java.util.ArrayList<>(List.of("a", "b"));

    static class Box {
        int value;
        Object held;

        Box(int value) { this.value = value; }
    }

    static class Mortal {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() { last = null; }
    }

    static class 盒子 {
        int 值;
    }

    static int local(int i) { return new Box(i).value; }

    static void toStatic(int i) {
        Box box = new Box(i);
        last = box;
    }

    static void toField(Box holder, int i) { holder.held = new Box(i); }

    static int rare(int i) {
        Box box = new Box(i);
        if (i % 64 == 0) last = box;
        return box.value;
    }

    static int toNative(int i) { return System.identityHashCode(new Box(i)) >>> 31; }

    static int big(Box b) {
        int v = b.value;
        v = v * 31 + (v >> 1); v = v * 31 + (v >> 2); v = v * 31 + (v >> 3); v = v * 31 + (v >> 4);
        v = v * 31 + (v >> 5); v = v * 31 + (v >> 6); v = v * 31 + (v >> 7); v = v * 31 + (v >> 8);
        return v;
    }

    static int toBig(int i) { return big(new Box(i)); }

    static Box factory(int i) { return new Box(i); }

    static Box sharedFactory(int i) { return new Box(i); }

    static int variableLength(int i) { return new int[i & 7].length; }

    static int tooLong(int i) { return (new int[65])[3] + i; }

    static int variableIndex(int i) { return (new int[] {1, 2})[i & 1]; }

    static int matrix() { return new int[20][3].length; }

    static void finalizable() { new Mortal(); }

    static boolean reference() { return new WeakReference<>(WORDS).get() == null; }

    static int iterate() {
        int letters = 0;
        for (String word : WORDS) letters += word.length();
        return letters;
    }

    static int lock(int i) {
        Box box = new Box(i);
        synchronized (box) { return box.value; }
    }

    static int changesItsWays(int i) {
        Box box = new Box(i);
        if (i > 1000) last = box;
        return box.value;
    }

    static int 计算(int i) { return new 盒子().值 + i; }

    static int neverTaken(int i) { return i < 0 ? new Box(i).value : 0; }

    static Object cold() { return new Box(0); }

    static int drop(int i) { return factory(i).value + sharedFactory(i).value; }

    static void keep(int i) { last = sharedFactory(i); }

    public static void main(String[] args) {
        Box holder = (Box) cold();
        int sum = 0;
        for (int i = 0; i < 4000; i++) {
            toStatic(i);
            toField(holder, i);
            finalizable();
            sum += local(i) + rare(i) + toNative(i) + toBig(i) + drop(i) + variableLength(i) + tooLong(i);
            sum += variableIndex(i) + (reference() ? 1 : 0) + iterate() + lock(i) + changesItsWays(i) + 计算(i);
            sum += neverTaken(i) + matrix();
        }
        for (int i = 0; i < 4000; i++) keep(i);
        System.out.println("sum " + sum);
        if (args.length > 0) System.exit(3);
    }
}
