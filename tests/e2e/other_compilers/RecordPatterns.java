// Pattern switches as Java 21 and later compile them.
public class RecordPatterns {
    sealed interface Token {}
    enum Sign implements Token { PLUS, MINUS { } }
    enum Other implements Token { PLUS }
    record Pair(Token left, Token right) implements Token {}
    record Faulty(int value) implements Token {
        @Override public int value() { throw new IllegalStateException("accessor"); }
    }

    static String describe(Token token) {
        return switch (token) {
            case Sign.PLUS -> "+";
            case Sign.MINUS -> "-";
            case Other.PLUS -> "other +";
            case Pair(Sign left, Sign right) when left == right -> "twice " + left;
            case Pair(Token left, Token right) -> "(" + describe(left) + describe(right) + ")";
            case Faulty(int value) -> "value " + value;
        };
    }

    static String sign(Sign sign) {
        return switch (sign) {
            case null -> "none";
            case MINUS -> "minus";
            case Sign any when any.ordinal() > 5 -> "never";
            case Sign any -> "any " + any;
        };
    }

    record Point(int x, double y) {}

    static String place(Object object) {
        return switch (object) {
            case Point(int x, double y) when x == y -> "diagonal";
            case Point(int x, double y) -> "elsewhere";
            default -> "nowhere";
        };
    }

    public static void main(String[] args) {
        System.out.println(place(new Point(1, 1)) + place(new Point(1, 2)) + place(""));
        System.out.println(describe(new Pair(new Pair(Sign.MINUS, Sign.MINUS), new Pair(Other.PLUS, Sign.PLUS))));
        System.out.println(sign(null) + sign(Sign.MINUS) + sign(Sign.PLUS));
        try {
            describe(new Faulty(1));
        } catch (MatchException e) {
            System.out.println(e);
        }
    }
}
