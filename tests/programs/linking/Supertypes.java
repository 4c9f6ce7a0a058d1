// Subtype tests past the display and among arrays, method selection, and the order and failure of initialisation.
// also: -Xint --stress=gc
import java.io.Serializable;
import java.util.List;

public class Supertypes {
    static int note(String text) {
        System.out.println("  initialising " + text);
        return 1;
    }

    interface Top { int T = note("Top"); default String who() { return "Top"; } }
    interface Left extends Top { int L = note("Left"); }
    interface Right extends Top { int R = note("Right"); default String who() { return "Right"; } }
    interface Again extends Right { String who(); }
    static class C1 implements Left { static int c = note("C1"); }
    static class C2 extends C1 implements Right { static int c = note("C2"); }
    static class C3 extends C2 {}
    static class C4 extends C3 {}
    static class C5 extends C4 { public String who() { return "C5 over " + super.who(); } }
    static class C6 extends C5 {}
    static class C7 extends C6 {}
    static class C8 extends C7 implements Again {}
    static final class C9 extends C8 { static final int CONSTANT = 1; static final String TEXT = "constant"; }

    static class Broken { static int value = Integer.parseInt("x"); }
    static class HeirOfBroken extends Broken {}
    static class Fatal { static { if (note("Fatal") > 0) throw new AssertionError("an Error is not wrapped"); } }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (Error e) {
            System.out.println(e + " <- " + e.getCause());
        }
    }

    public static void main(String[] args) throws Exception {
        System.out.println(new C9[1].length + C9.CONSTANT);
        for (Top top : List.of(new C1(), new C2(), new C9())) System.out.println(top.who());
        System.out.println(new C4().who() + " " + ((Again) new C8()).who() + " " + C9.class.getDeclaredField("TEXT").get(null));

        Class<?>[] types = {Object.class, Top.class, Again.class, C1.class, C7.class, C8.class, C9.class, Cloneable.class,
            Object[].class, Top[].class, Again[].class, C6[].class, C7[].class, C8[].class, C9[].class, Serializable[].class,
            Object[][].class, Top[][].class, C6[][].class, C9[][].class, Cloneable[][].class, C9[][][].class, int.class,
            int[].class, int[][].class, long[].class, Object[][][][][][][][].class, int[][][][][][][][][].class};
        for (Class<?> type : types) {
            StringBuilder row = new StringBuilder();
            for (Class<?> other : types) row.append(other.isAssignableFrom(type) ? 'x' : '.');
            System.out.println(row + " " + type.getSimpleName());
        }

        for (int i = 0; i < 2; i++) {
            attempt(() -> new HeirOfBroken());
            attempt(() -> new Broken());
            attempt(() -> new Fatal());
        }
    }
}
