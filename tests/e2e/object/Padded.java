import java.lang.reflect.Field;
import java.util.StringJoiner;
import jdk.internal.vm.annotation.Contended;
import sun.misc.Unsafe;

/** Prints the offsets of a few classes that use @Contended in each of its ways. */
public class Padded {
    static class One { int a; int b; @Contended int x; }
    static class Two { @Contended int x; @Contended long y; byte b; }
    static class Groups { @Contended("g") int x; @Contended("g") long y; @Contended("h") Object o; int a; }
    @Contended static class Whole { int a; long l; }
    @Contended static class Both { int a; @Contended int x; }
    static class Child extends One { int s; }
    static class Grandchild extends Child { int t; }

    public static void main(String[] args) {
        Unsafe unsafe = Layout25.unsafe();
        for (Class<?> type : new Class<?>[] {One.class, Two.class, Groups.class, Whole.class, Both.class, Child.class,
                Grandchild.class}) {
            StringJoiner line = new StringJoiner(", ", type.getSimpleName() + ": ", "");
            for (Field field : type.getDeclaredFields()) line.add(field.getName() + " " + unsafe.objectFieldOffset(field));
            System.out.println(line);
        }
    }
}
