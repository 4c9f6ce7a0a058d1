// Checks what reflection says of classes, annotations, generics, records, proxies and arrays, and how it fails.
// also: -Xint --stress=gc
import java.io.Serializable;
import java.lang.annotation.*;
import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.Callable;

@SuppressWarnings("serial")
public class ReflectionTour {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Note {
        String value() default "注";
        long[] longs() default {1L << 40};
        double ratio() default 0.5;
        float part() default 1.5f;
        Class<?> type() default int[].class;
        Thread.State state() default Thread.State.NEW;
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE_USE)
    @interface Unit { char value(); }

    sealed interface Shape permits Square, Dot {}
    record Square(@Note("side") int side, List<@Unit('m') String> tags) implements Shape {}
    enum Dot implements Shape { SMALL, LARGE { } }

    @Note(ratio = 2)
    protected abstract static class Box<T extends Comparable<T>> extends @Unit('k') ArrayList<T> {
        private Box(int size) { throw new IllegalStateException("size " + size); }
        abstract <E extends Exception> Map<T, ?>[] sort(@Note T first, int... rest) throws E, java.io.IOException;
    }

    interface Greeter {
        String greet(String name, long times) throws Exception;
        default boolean polite() { return true; }
    }

    static void show(String what, Callable<Object> action) {
        Object result;
        try {
            result = action.call();
        } catch (InvocationTargetException e) {
            result = "target threw " + e.getCause();
        } catch (Exception e) {
            result = e instanceof InaccessibleObjectException ? e.getClass() : e;
        }
        System.out.println(what + ": " + (result instanceof Object[] array ? Arrays.deepToString(array) : result));
    }

    static void classes() {
        class Local {}
        for (Class<?> c : List.of(int.class, void.class, long[][].class, Box[].class, Box.class, Local.class, Shape.class,
                Square.class, Dot.LARGE.getClass(), Map.Entry.class)) {
            show(c.getName(), () -> new Object[] {c.toGenericString(), c.getModifiers(), c.getSimpleName(), c.getCanonicalName(),
                c.getSuperclass(), c.getInterfaces(), c.getComponentType(), c.getDeclaringClass(), c.getEnclosingMethod(),
                c.getNestHost(), c.getPermittedSubclasses(), c.getPackage(), c.getModule().getName(),
                Serializable.class.isAssignableFrom(c), Object.class.isAssignableFrom(c)});
        }
        show("nest", () -> Box.class.getNestMembers().length + " " + ReflectionTour.class.getDeclaredClasses().length);
        for (String name : List.of("[[Ljava.lang.String;", "java/lang/String", "int", "", "[V", "[Lno.Such;", "无")) {
            show("forName", () -> Class.forName(name));
        }
        show("enum", () -> new Object[] {Dot.valueOf("LARGE"), EnumSet.allOf(Dot.class), Dot.class.getEnumConstants()});
    }

    static void members() throws Exception {
        Note note = Box.class.getAnnotation(Note.class);
        show("annotation", () -> new Object[] {note.value(), note.longs(), note.ratio(), note.part(), note.type(), note.state()});
        show("supertype", Box.class::getAnnotatedSuperclass);
        Method sort = Box.class.getDeclaredMethod("sort", Comparable.class, int[].class);
        show("method", () -> new Object[] {sort.toGenericString(), sort.getParameterAnnotations()[0].length, sort.getParameters()});
        for (RecordComponent part : Square.class.getRecordComponents()) {
            show("component", () -> new Object[] {part.getAnnotatedType(), part.getAccessor(), part.getAnnotations().length});
        }
        Field side = Square.class.getDeclaredField("side");
        side.setAccessible(true);
        show("record field", () -> { side.set(new Square(1, null), 2); return null; });
        show("library field", () -> { String.class.getDeclaredField("value").setAccessible(true); return null; });
        show("abstract", () -> Box.class.getDeclaredConstructor(int.class).newInstance(1));
        Constructor<Square> square = Square.class.getDeclaredConstructor(int.class, List.class);
        show("widened", () -> square.newInstance('a', List.of()));
        show("narrowed", () -> square.newInstance(1L, null));
        show("too few", () -> square.newInstance(1));
        Method parse = Integer.class.getMethod("parseInt", String.class);
        show("throws", () -> parse.invoke(null, "x"));
        show("interface method", () -> List.class.getMethod("size").invoke(new ArrayList<>(List.of(1, 2))));
        show("wrong receiver", () -> List.class.getMethod("size").invoke("text"));
        show("array receiver", () -> Object.class.getMethod("getClass").invoke(new int[0]));
        show("for the caller", () -> Class.class.getMethod("forName", String.class).invoke(null, "ReflectionTour$Dot"));
    }

    static void proxies() {
        InvocationHandler handler = (proxy, method, arguments) -> {
            if (method.getName().equals("run")) throw new Exception("checked");
            return method.getReturnType() == boolean.class ? (Object) false : method.getName() + Arrays.toString(arguments);
        };
        ClassLoader loader = ReflectionTour.class.getClassLoader();
        Greeter greeter = (Greeter) Proxy.newProxyInstance(loader, new Class<?>[] {Greeter.class}, handler);
        show("proxy", () -> greeter.greet("你", 2) + " " + greeter.polite() + " " + greeter + " "
            + greeter.getClass().getName().replaceAll("[0-9]+", "N"));
        Runnable task = (Runnable) Proxy.newProxyInstance(loader, new Class<?>[] {Runnable.class}, handler);
        show("undeclared", () -> { task.run(); return null; });
        show("proxy's module", () -> task.getClass().getModule());
    }

    static void arrays() {
        Object[] all = {new boolean[1], new byte[] {-1}, new char[] {0xffff}, new short[] {-2}, new int[] {1 << 30},
            new long[] {Long.MAX_VALUE}, new float[] {1.5f}, new double[] {2.5}, new String[1], "no array"};
        for (Object array : all) {
            show("get", () -> array instanceof char[] ? (int) (char) Array.get(array, 0) : Array.get(array, 0));
            show("getInt", () -> Array.getInt(array, 0));
            show("getDouble", () -> Array.getDouble(array, 0));
            show("setShort", () -> { Array.setShort(array, 0, (short) -3); return Array.get(array, 0); });
            show("set", () -> { Array.set(array, 0, 'x'); return Array.get(array, 0); });
        }
        show("index", () -> Array.get(all[4], 1));
        show("nested", () -> Array.newInstance(String[].class, 2, 1));
        show("negative", () -> Array.newInstance(int.class, -1));
        show("void", () -> Array.newInstance(void.class, 1));
        Object[][] copies = {{all[4], 0, all[5], 0, 1}, {all[9], 0, all[4], 0, 0}, {all[4], 0, all[8], 0, 0}, {all[4], -1, all[4], 0, 1},
            {all[4], 0, all[4], 1, 1}, {all, 9, all, 0, 2}, {all, 0, all, 0, -1}, {all, 0, all[8], 0, 1}, {all, 9, all[8], 0, 1},
            {new Integer[] {1}, 0, all[8], 0, 1}};
        for (Object[] c : copies) {
            show("arraycopy", () -> { System.arraycopy(c[0], (int) c[1], c[2], (int) c[3], (int) c[4]); return c[2]; });
        }
    }

    public static void main(String[] args) throws Exception {
        classes();
        members();
        proxies();
        arrays();
    }
}
