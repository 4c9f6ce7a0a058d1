import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import sun.misc.Unsafe;

/** Prints the offset of each instance field that the named classes declare. */
public class Offsets {
    public static void main(String[] names) throws ReflectiveOperationException {
        Field theUnsafe = Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        Unsafe unsafe = (Unsafe) theUnsafe.get(null);
        StringBuilder text = new StringBuilder();
        for (String name : names) {
            for (Field field : Class.forName(name, false, Offsets.class.getClassLoader()).getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    text.append(name + "." + field.getName() + " " + unsafe.objectFieldOffset(field) + "\n");
                }
            }
        }
        System.out.print(text);
    }
}
