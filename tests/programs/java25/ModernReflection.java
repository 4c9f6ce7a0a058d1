import java.io.*;
import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.Callable;

public class ModernReflection {
    record Pair(int left, String right) implements Serializable {}

    protected static class Cell implements Serializable {
        private static final long serialVersionUID = 1;
        private long value = 7;

        int twice(int n) {
            return 2 * n;
        }
    }

    static void show(Callable<?> action) {
        try {
            IO.println(action.call());
        } catch (Exception e) {
            IO.println(e);
        }
    }

    static Object copy(Object original) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(original);
        return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    static List<String> frames(int depth, StackWalker walker) {
        return depth > 0 ? frames(depth - 1, walker) : walker.walk(all -> all.map(f -> f.getClassName()).toList());
    }

    public static void main(String[] args) throws Exception {
        for (Class<?> type : List.of(Cell.class, Cell[].class, Pair.class, int.class, void.class, int[][].class, List.class)) {
            IO.println(type + " " + type.accessFlags() + " " + type.isPrimitive() + " " + type.isArray() + " "
                + type.getComponentType() + " " + type.getSigners());
        }
        Cell cell = new Cell();
        Field value = Cell.class.getDeclaredField("value");
        value.set(cell, 8);
        show(() -> value.get(copy(cell)));
        show(() -> value.getInt(cell));
        show(() -> copy(new Pair(1, "one")));
        Method twice = Cell.class.getDeclaredMethod("twice", int.class);
        show(() -> twice.invoke(cell, 'a'));
        show(() -> twice.invoke(cell));
        show(() -> twice.invoke("text", 1));
        show(() -> twice.invoke(cell, 1L));
        show(() -> Class.class.getMethod("forName", String.class).invoke(null, "ModernReflection$Pair"));
        show(() -> String.class.getProtectionDomain().getCodeSource());
        show(() -> Cell.class.getProtectionDomain().getClassLoader() == Cell.class.getClassLoader());
        show(() -> frames(70, StackWalker.getInstance()).size());
        show(() -> frames(1, StackWalker.getInstance(StackWalker.Option.DROP_METHOD_INFO)));
        show(() -> StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass());
    }
}
