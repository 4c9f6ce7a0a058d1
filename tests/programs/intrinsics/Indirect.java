import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/** Hot calls by reflection and by method handles, whose arguments and targets change once they are compiled. */
public class Indirect {
    public interface Sized {
        long size(Object extra);
    }

    public static class Point implements Sized {
        final long x;
        final String name;

        public Point() { this(1, null); }

        public Point(long x, String name) {
            if (x < 0) throw new IllegalStateException();
            this.x = x;
            this.name = name;
        }

        public long size(Object extra) { return x + (name == null ? 0 : name.length()) + (extra == null ? 0 : 100); }

        private boolean isOdd() { return x % 2 != 0; }

        public static void nothing(char c, double d) { seen += c + (long) d; }

        public static int twice(int i) { return 2 * i; }
    }

    public static class Bigger extends Point {
        public long size(Object extra) { return 1000; }
    }

    static long seen;
    static final MutableCallSite SITE = new MutableCallSite(MethodHandles.identity(int.class));
    static final MethodHandle CURRENT = SITE.dynamicInvoker();
    static final MethodHandle MAKE, TWICE, CHOICE;

    static {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            MAKE = lookup.findConstructor(Point.class, methodType(void.class, long.class, String.class));
            TWICE = lookup.findStatic(Point.class, "twice", methodType(int.class, int.class));
            MethodHandle x = lookup.findGetter(Point.class, "x", long.class);
            MethodHandle size = lookup.findVirtual(Point.class, "size", methodType(long.class, Object.class));
            CHOICE = MethodHandles.guardWithTest(lookup.findVirtual(Point.class, "isOdd", methodType(boolean.class)), x,
                MethodHandles.insertArguments(size, 1, "extra"));
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) throws Exception {
        Constructor<Point> make = Point.class.getConstructor(long.class, String.class);
        Object[][] wrong = {null, {}, {3, null}, {-1L, "a"}, {1L, 2}, {null, "a"}, {1.5, "a"}, {1L, "a", "b"}};
        Rounds.check("constructor", (i, odd) -> {
            try {
                return (odd == 0 ? make.newInstance((long) i, "p") : make.newInstance(wrong[odd])).size(null);
            } catch (InvocationTargetException e) {
                return e.getCause().getStackTrace()[0].getMethodName().hashCode();
            }
        });
        Class<?>[] types = {Point.class, Bigger.class, Sized.class, Point.class};
        Rounds.check("Class.newInstance", (i, odd) -> ((Sized) types[odd & 3].newInstance()).size(null));

        Rounds.check("looked up", (i, odd) -> {
            Class<?> type = odd == 1 ? Void.class : types[odd & 3];
            Sized made = (Sized) type.getDeclaredConstructor().newInstance();
            return made.size(null) + (type.getModule().isNamed() ? 1 : 0);
        });

        Method size = Sized.class.getMethod("size", Object.class), isOdd = Point.class.getDeclaredMethod("isOdd");
        Method nothing = Point.class.getMethod("nothing", char.class, double.class);
        Object[] receivers = {new Point(), new Bigger(), null, "text"};
        Rounds.check("interface", (i, odd) -> (Long) size.invoke(receivers[odd & 3], odd < 4 ? null : (Object) i));
        Rounds.check("private", (i, odd) ->
            (Boolean) isOdd.invoke(new Point(i, ""), odd == 1 ? null : wrong[1]) ? 1 : 0);
        Rounds.check("void", (i, odd) ->
            nothing.invoke(null, (char) i, odd == 1 ? (Object) i : i / 2.0) == null ? seen : 0);
        Method[] several = {
            Long.class.getMethod("bitCount", long.class), Long.class.getMethod("signum", long.class),
            Long.class.getMethod("hashCode", long.class), Long.class.getMethod("numberOfLeadingZeros", long.class)};
        Rounds.check("two targets", (i, odd) -> (Integer) several[odd == 1 ? 3 : i & 1].invoke(null, (long) i));
        Rounds.check("four targets", (i, odd) -> (Integer) several[i & 3].invoke(null, (long) i));
        Method closed = Object.class.getDeclaredMethod("clone");
        Rounds.check("access", (i, odd) -> (odd == 1 ? closed : isOdd).invoke(receivers[0]).hashCode());

        Rounds.check("constant handle", (i, odd) -> {
            Point point = odd == 1 ? new Bigger() : (Point) MAKE.invokeExact(odd == 2 ? -1L : i, "q");
            return (long) CHOICE.invokeExact(point);
        });
        Rounds.check("converted", (i, odd) -> odd == 1 ? (Integer) TWICE.invoke((Object) i) : (long) TWICE.invoke(i));
        Rounds.check("call site", (i, odd) -> {
            if (i > 12_000 && i % 300 == 0) {
                SITE.setTarget(MethodHandles.dropArguments(MethodHandles.constant(int.class, i), 0, int.class));
            }
            return (int) CURRENT.invokeExact(i);
        });

        SITE.setTarget(MethodHandles.identity(int.class));
        Thread waiter = new Thread(() -> {
            try {
                while ((int) CURRENT.invokeExact(1) == 1) continue;
            } catch (Throwable e) {
                throw new AssertionError(e);
            }
        });
        waiter.start();
        Thread.sleep(100);
        SITE.setTarget(TWICE);
        MutableCallSite.syncAll(new MutableCallSite[] {SITE});
        waiter.join();
        System.out.println("a running loop sees the new target");
    }
}
