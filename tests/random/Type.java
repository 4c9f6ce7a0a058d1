import java.util.Locale;

/** The types of a random program's variables. Each constant's `rule` names its expressions in grammar.txt. */
enum Type {
    INT("int", "int", "r * @divisor", "_", "x"),
    LONG("long", "long", "Edges.ofLong(r)", "_", "y"),
    FLOAT("float", "float", "r / 3f", "Float.floatToIntBits(_)", "y"),
    DOUBLE("double", "double", "r - 0.5", "Double.doubleToLongBits(_)", "x / 4.0"),
    BOOLEAN("boolean", "boolean", "@when", "(_ ? 1 : 2)", "(x & 1) == 0"),
    BYTE("byte", "byte", "(byte) r", "_", "(byte) x"),
    SHORT("short", "short", "(short) (r * 500)", "_", "(short) y"),
    CHAR("char", "char", "(char) -r", "_", "(char) x"),
    /** Never null. */
    A("A", "A", "new A(r + @mask, @long_constant, null)", "_.%int + _.%long", null),
    MAYBE("Maybe", "A", "null", "(_ == null ? 0 : _.%int)", "link"),
    ANY("Any", "Object", "null", "(_ instanceof A ? ((A) _).%int : _ == null ? 1 : 2)", "null"),
    INTS("Ints", "int[]", "new int[] {r, 7}", "_[0] + _[1] * 3", "table"),
    ELEMENTS("Elements", "Element[]", "new Element[2]", "(long) _[0] + (long) _[1]", null),
    OBJECTS("Objects", "A[]", "new A[2]", "(_[1] == null ? 0 : _[1].%int)", null),
    BOX("Box", "Integer", "r", "_", null),
    OPTION("Option", "Optional<A>", "Optional.empty()", "(_.isPresent() ? _.get().%int : 0)", null),
    OP("Op", "Op", "x -> x + 1", "_.apply(1)", null);

    final String rule;
    final String java;
    /** What a local variable starts as. */
    final String initial;
    /** What a field starts as, given the constructor's x, y and link. */
    final String fromConstructor;
    private final String summary;

    Type(String rule, String java, String initial, String summary, String fromConstructor) {
        this.rule = rule;
        this.java = java;
        this.initial = initial;
        this.summary = summary;
        this.fromConstructor = fromConstructor;
    }

    static Type named(String rule) {
        return valueOf(rule.toUpperCase(Locale.ROOT));
    }

    String variable(int number) {
        return rule.toLowerCase(Locale.ROOT) + number;
    }

    /** A number that depends on the variable's value, without letting an object escape. */
    String summaryOf(String variable) {
        return summary.replace("_", variable);
    }
}
