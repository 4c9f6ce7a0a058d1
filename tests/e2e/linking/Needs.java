import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.StringJoiner;

// Each argument names something to use. The tests change names in the class file.
public class Needs {
    static native void fromC();

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "method" -> List.of(1).isEmpty();
            case "class" -> new StringJoiner(",");
            case "concat" -> System.out.println(args[0] + args.length);
            case "lookup" -> MethodHandles.lookup().findStatic(Needs.class, "fromC", MethodType.methodType(void.class));
            case "invoke" -> ((MethodHandle) null).invokeExact();
            default -> fromC();
        }
    }
}
