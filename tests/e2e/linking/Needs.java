import java.util.List;
import java.util.StringJoiner;

// Each argument names something to use. The tests change names in the class file.
public class Needs {
    record Pair(int left) {}

    static native void fromC();

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "method" -> List.of(1).isEmpty();
            case "class" -> new StringJoiner(",");
            case "bootstraps" -> List.of(1).forEach(one -> System.out.println(args[0] + " " + new Pair(one)));
            default -> fromC();
        }
    }
}
