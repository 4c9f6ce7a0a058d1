import java.util.function.Supplier;

// Joins two strings with +, or with a builder that a constructor reference makes if there is an argument.
public class Strings {
    static String left = "ab", joined;

    public static void main(String[] args) {
        if (args.length == 0) {
            joined = left + left;
        } else {
            Supplier<StringBuilder> builders = StringBuilder::new;
            joined = builders.get().append(left).append(left).toString();
        }
    }
}
