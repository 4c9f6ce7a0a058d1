import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes the program of one seed: a class whose static run() plays 300 rounds and gives a checksum. */
final class Generator {
    private static final Pattern SYMBOL = Pattern.compile("([@$%~^])([A-Za-z_]+)");
    private static final String ROUNDS = "for (int r = 0; r < 300; r++) {\n";
    private static final String CATCH_ALL = "} catch (RuntimeException e) {\nh += Edges.describe(e);\n}\n";
    private static final int MAX_NESTING = 3;
    private static final int MAX_METHODS = 4;

    /** A method being written, or finished. */
    private static final class Method {
        final String name;
        /** Null for run(). */
        final Type result;
        final Map<String, Type> variables = new TreeMap<>();
        final List<Type> parameters = new ArrayList<>();
        final List<Integer> loops = new ArrayList<>();
        int statementsLeft;
        int nesting;

        Method(String name, Type result, int statements) {
            this.name = name;
            this.result = result;
            this.statementsLeft = statements;
        }
    }

    private final Random random;
    private final Grammar grammar;
    private final int variablesOfAType;
    private final int maxDepth;
    private final Map<String, Type> fields = new TreeMap<>();
    private final List<Method> finished = new ArrayList<>();
    private final StringBuilder methods = new StringBuilder();
    private Method method;
    private int methodCount;
    private int nextNumber;

    private Generator(Grammar grammar, long seed) {
        this.random = new Random(seed * 0x9e3779b97f4a7c15L);
        this.grammar = grammar.skewed(random);
        this.variablesOfAType = random.nextInt(6) == 0 ? 12 : 2 + random.nextInt(2);
        this.maxDepth = 2 + random.nextInt(3);
    }

    static String className(long seed) {
        return "P" + seed;
    }

    static String source(Grammar grammar, long seed) {
        return new Generator(grammar, seed).program(className(seed));
    }

    private String program(String name) {
        method = new Method("run", null, 6 + random.nextInt(20));
        // Either the rounds are a loop that on-stack replacement enters, or each is a call.
        String round = random.nextBoolean() ? statements(method.statementsLeft)
                : "h += " + call(newMethod(Type.LONG, method.statementsLeft), maxDepth) + ";\n";
        String summaries = "try {\n" + summaries() + CATCH_ALL;
        String run = "static long run() {\n" + declarations().replaceAll("\\br\\b", "count") + "L: " + ROUNDS
                + "try {\n" + round + CATCH_ALL + "if ((r & 15) == 9) h += escaped();\n}\n" + summaries
                + "return h + escaped();\n}\n";
        String text = "import java.util.*;\nclass " + name + " {\n" + expand("@program\n", 0) + classA() + methods + run
                + "}\n";
        String[] elements = {"byte", "short", "char", "long", "float", "double"};
        return indent(text.replaceAll("\\bElement\\b", elements[random.nextInt(elements.length)]));
    }

    /** Comes last, when it is known which fields the program uses. */
    private String classA() {
        StringBuilder members = new StringBuilder(expand("@members\n", 0));
        String construction = expand("@construction\n", 0);
        StringBuilder constructor = new StringBuilder("A(int x, long y, A link) {\n");
        StringBuilder digest = new StringBuilder("static long digest(A a, int depth) {\n"
                + "if (a == null || depth == 0) return 1;\nlong sum = a == kept ? 2 : a == any ? 3 : 4;\n");
        fields.forEach((name, type) -> {
            boolean isFinal = name.startsWith("final");
            members.append(isFinal ? "final " : random.nextInt(25) == 0 ? "volatile " : "");
            members.append(type.java + " " + name + ";\n");
            if (isFinal || type == Type.INTS || random.nextInt(3) != 0) {
                constructor.append(name + " = " + type.fromConstructor + ";\n");
            }
            String field = "a." + name;
            digest.append("sum = sum * 31 + " + switch (type) {
                case MAYBE -> "(" + field + " == a ? 5 : digest(" + field + ", depth - 1))";
                case ANY -> "Edges.describe(" + field + ")";
                default -> type.summaryOf(field);
            } + ";\n");
        });
        return "static class A implements Op {\n" + members + constructor + construction + "}\n}\n" + digest
                + "return sum;\n}\nstatic long escaped() {\nreturn digest(kept, 3) + digest(ring[1], 2) + count"
                + " + Arrays.hashCode(table) + (any instanceof A a ? digest(a, 2) : Edges.describe(any));\n}\n";
    }

    /** Variables come into being as they are used; some then become the parameters. */
    private Method newMethod(Type result, int statements) {
        Method caller = method;
        Method callee = new Method("m" + methodCount++, result, statements);
        method = callee;
        String body = statements(statements) + summaries() + expand("return @" + result.rule + ";\n", 0);
        StringBuilder head = new StringBuilder(random.nextInt(10) == 0 ? "static synchronized " : "static ");
        head.append(result.java + " " + callee.name + "(int r");
        double share = random.nextDouble();
        for (String name : List.copyOf(callee.variables.keySet())) {
            if (random.nextDouble() >= share) continue;
            Type type = callee.variables.remove(name);
            callee.parameters.add(type);
            head.append(", " + type.java + " " + name);
        }
        methods.append(head + ") {\n" + declarations() + body + "}\n");
        finished.add(callee);
        method = caller;
        return callee;
    }

    private String declarations() {
        StringBuilder text = new StringBuilder();
        method.variables.forEach((name, type) ->
                text.append(type.java + " " + name + " = " + expand(type.initial, 0) + ";\n"));
        return text.toString();
    }

    /** Most variables reach the checksum, and so stay live to the end. */
    private String summaries() {
        StringBuilder text = new StringBuilder();
        method.variables.forEach((name, type) -> {
            if (random.nextInt(4) != 0) text.append("h = h * 31 + " + expand(type.summaryOf(name), 0) + ";\n");
        });
        return text.toString();
    }

    private String statements(int most) {
        StringBuilder text = new StringBuilder();
        method.nesting++;
        for (int i = 0; i < most && (i == 0 || method.statementsLeft > 0); i++) {
            boolean simple = --method.statementsLeft <= 0 || method.nesting > MAX_NESTING;
            text.append(expand(grammar.choose("statement", simple, random), -1)).append('\n');
        }
        method.nesting--;
        return text.toString();
    }

    private String expand(String template, int depth) {
        int number = nextNumber++;
        // The swaps name their variables outright.
        for (Type type : List.of(Type.A, Type.INT, Type.DOUBLE)) {
            if (!template.contains(" = " + type.variable(1) + ";")) continue;
            method.variables.put(type.variable(0), type);
            method.variables.put(type.variable(1), type);
        }
        return SYMBOL.matcher(template.replace("`", Integer.toString(number))).replaceAll(symbol -> {
            String name = symbol.group(2);
            return Matcher.quoteReplacement(switch (symbol.group(1)) {
                case "$" -> declare(method.variables, "", Type.named(name), variablesOfAType);
                case "%" -> declare(fields, "", Type.named(name), name.equals("int") || name.equals("Maybe") ? 2 : 1);
                case "~" -> declare(fields, "final_", Type.named(name), 1);
                case "^" -> callReturning(Type.named(name), depth);
                default -> nonterminal(name, number, depth);
            });
        });
    }

    private String declare(Map<String, Type> scope, String prefix, Type type, int choices) {
        String name = prefix + type.variable(random.nextInt(choices));
        scope.put(name, type);
        return name;
    }

    private String nonterminal(String name, int number, int depth) {
        List<Integer> loops = method.loops;
        switch (name) {
            case "block":
                return statements(1 + random.nextInt(4)).strip();
            case "loop":
                loops.add(number);
                String body = nonterminal("block", number, depth);
                loops.remove(loops.size() - 1);
                return body;
            case "k":
                return loops.isEmpty() ? "r" : "k" + pick(loops);
            case "jump":
                if (!loops.isEmpty() && random.nextInt(4) != 0) {
                    return (random.nextBoolean() ? "break L" : "continue L") + pick(loops) + ";";
                }
                return method.result == null ? "continue L;" : expand("return @" + method.result.rule + ";", 1);
            default:
                return expand(grammar.choose(name, depth >= maxDepth, random), depth + 1);
        }
    }

    /** To bound the time, only finished methods are called, and none from a nested loop. */
    private String callReturning(Type result, int depth) {
        List<Method> known = finished.stream().filter(candidate -> candidate.result == result).toList();
        if (method.loops.size() < 2) {
            if (!known.isEmpty() && method.loops.isEmpty() && random.nextBoolean()) return call(pick(known), depth);
            if (methodCount < MAX_METHODS) return call(newMethod(result, 1 + random.nextInt(4)), depth);
        }
        return expand("$" + result.rule, depth);
    }

    private String call(Method callee, int depth) {
        StringBuilder text = new StringBuilder(callee.name + "(r");
        for (Type type : callee.parameters) text.append(expand(", @" + type.rule, Math.max(depth, maxDepth - 1)));
        return text + ")";
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String indent(String text) {
        StringBuilder indented = new StringBuilder();
        int level = 0;
        for (String line : text.split("\n+")) {
            if (line.startsWith("}")) level--;
            indented.append("    ".repeat(level)).append(line).append('\n');
            if (line.endsWith("{")) level++;
        }
        return indented.toString();
    }
}
