// Pattern switches that Java 17 has as a preview.
public class Patterns {
    sealed interface Shape {}
    record Circle(int radius) implements Shape {}
    record Square(int side) implements Shape {}
    enum Colour { RED, GREEN { }, BLUE }

    static String describe(Object value) {
        return switch (value) {
            case null -> "null";
            case Circle c && c.radius() > 1 -> "large circle";
            case Shape s -> s.toString();
            case int[] ints -> ints.length + " ints";
            default -> "other";
        };
    }

    static String number(Integer value) {
        return switch (value) {
            case 1, 100000 -> "listed";
            case Integer i && i < 0 -> "negative";
            default -> "other";
        };
    }

    static String letter(Character value) {
        return switch (value) {
            case 'a' -> "first";
            case Character c -> "letter " + c;
        };
    }

    static String word(String value) {
        return switch (value) {
            case "yes" -> "agreed";
            case String s -> "said " + s;
        };
    }

    static String colour(Colour value) {
        return switch (value) {
            case GREEN -> "go";
            case Colour c && c.ordinal() == 0 -> "stop";
            case Colour c -> "unknown " + c;
        };
    }

    public static void main(String[] args) {
        for (Object value : new Object[] {null, new Circle(2), new Circle(1), new Square(3), new int[4], ""}) {
            System.out.println(describe(value));
        }
        System.out.println(number(1) + number(100000) + number(-1) + number(2) + letter('a') + letter('b'));
        System.out.println(word("yes") + word("no") + colour(Colour.RED) + colour(Colour.GREEN) + colour(Colour.BLUE));
    }
}
