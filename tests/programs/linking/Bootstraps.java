import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VolatileCallSite;
import java.util.Arrays;
import java.util.function.Function;

/** invokedynamic with a program's own bootstrap methods, dynamic constants, and ldc of handles and types. */
public class Bootstraps {
  static final String HEAD = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";
  static final String SITE = HEAD + "Ljava/lang/invoke/MethodType;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;";
  static final String TEXT = "()Ljava/lang/String;";
  static int calls;
  static CallSite changing;

  public static CallSite describe(MethodHandles.Lookup lookup, String name, MethodType type, Object... arguments) {
    String text = ++calls + " " + lookup + " " + name + type + Arrays.toString(arguments);
    return new ConstantCallSite(MethodHandles.constant(String.class, text));
  }

  public static CallSite failOnce(MethodHandles.Lookup lookup, String name, MethodType type, Object... arguments) {
    if (++calls == 1) throw new IllegalStateException();
    return describe(lookup, name, type);
  }

  public static CallSite change(MethodHandles.Lookup lookup, String name, MethodType type, Object... arguments) {
    return changing = new VolatileCallSite(MethodHandles.constant(String.class, "first"));
  }

  public static void retarget() {
    changing.setTarget(MethodHandles.constant(String.class, "second"));
  }

  public static Object compute(MethodHandles.Lookup lookup, String name, Class<?> type, Object... arguments) {
    ++calls;
    return switch (name) {
      case "nothing" -> null;
      case "yes" -> true;
      case "letter" -> '\uff21';
      case "minus" -> (byte) -3;
      case "half" -> 0.5f;
      default -> calls + Arrays.toString(arguments);
    };
  }

  static byte[] site(Asm c, String bootstrap, String descriptor, Object... arguments) {
    char method = c.handle(6, c.member("Bootstraps", bootstrap, SITE));
    return Asm.bytes(Asm.INVOKEDYNAMIC, c.dynamic("site", descriptor, method, arguments), 0, 0);
  }

  static char constant(Asm c, String name, String type, Object... arguments) {
    String descriptor = HEAD + "Ljava/lang/Class;[Ljava/lang/Object;)Ljava/lang/Object;";
    return c.dynamic(name, type, c.handle(6, c.member("Bootstraps", "compute", descriptor)), arguments);
  }

  static byte[] primitive(Asm c, String name, String type) {
    return Asm.bytes("JD".contains(type) ? Asm.LDC2_W : Asm.LDC_W, constant(c, name, type), Asm.INVOKESTATIC,
        c.member("java/lang/String", "valueOf", "(" + type.replace('B', 'I') + ")Ljava/lang/String;"));
  }

  static byte[] concat(Asm c, String descriptor, Object... arguments) {
    char method = c.handle(6, c.member("java/lang/invoke/StringConcatFactory", "makeConcatWithConstants",
        HEAD + "Ljava/lang/invoke/MethodType;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;"));
    return Asm.bytes(Asm.INVOKEDYNAMIC, c.dynamic("concat", descriptor, method, arguments), 0, 0);
  }

  static void check(String what, Function<Asm, byte[]> code) {
    calls = 0;
    Asm c = new Asm(61, Asm.PUBLIC, "Made", Asm.OBJECT);
    System.out.println(what + ": " + Asm.outcome(c.run((Object) code.apply(c))));
  }

  static void ldc(String what, Function<Asm, Character> entry) {
    check(what, c -> Asm.bytes(Asm.LDC_W, entry.apply(c)));
  }

  public static void main(String[] args) {
    check("no arguments", c -> site(c, "describe", TEXT));
    check("arguments", c -> site(c, "describe", TEXT, c.integer(7), c.string("s"), c.type("[I"), c.methodType("(J)V"),
        c.handle(5, c.member("java/lang/String", "length", "()I")), constant(c, "inner", "Ljava/lang/Object;")));
    check("two sites, one entry", c -> {
      byte[] call = site(c, "describe", TEXT);
      return Asm.bytes(call, Asm.POP, call);
    });
    check("a failure stands", c -> site(c, "failOnce", TEXT));
    check("wrong type", c -> site(c, "describe", "()Ljava/lang/Integer;"));
    check("no bootstrap", c -> site(c, "missing", TEXT));
    check("no class", c -> site(c, "describe", "()LMissing;"));
    check("new target", c -> Asm.bytes(site(c, "change", TEXT), Asm.INVOKESTATIC, c.member("Bootstraps", "retarget", "()V")));
    check("a number in a recipe", c -> concat(c, TEXT, c.string("<\2>"), c.integer(5)));
    check("a bad recipe", c -> concat(c, TEXT, c.string("\1")));

    ldc("constant", c -> constant(c, "text", "Ljava/lang/String;", c.integer(1), constant(c, "yes", "Z")));
    ldc("null", c -> constant(c, "nothing", "Ljava/lang/String;"));
    ldc("wrong constant", c -> constant(c, "yes", "Ljava/lang/String;"));
    for (String one : "yes Z,letter C,letter J,minus B,minus D,half F,nothing I".split(",")) {
      check(one, c -> primitive(c, one.split(" ")[0], one.split(" ")[1]));
    }
    ldc("own argument", c -> constant(c, "cycle", "Ljava/lang/Object;", (char) (c.entry(3, 0, 0, 0, 0) + 11)));

    ldc("type", c -> c.methodType("([LMade;D)Z"));
    ldc("hidden type", c -> c.methodType("()LAsm;"));
    ldc("getter", c -> c.handle(2, c.member("java/lang/System", "out", "Ljava/io/PrintStream;")));
    ldc("constructor", c -> c.handle(8, c.member("java/lang/String", "<init>", "([C)V")));
    ldc("interface", c -> c.handle(9, c.interfaceMethod("java/util/List", "size", "()I")));
    ldc("wrong tag", c -> c.handle(6, c.member("java/util/List", "of", "()Ljava/util/List;")));
    ldc("no method", c -> c.handle(6, c.member("Made", "missing", "()V")));
    ldc("private field", c -> c.handle(1, c.member("java/lang/String", "hash", "I")));
    check("linker", c -> Asm.bytes(Asm.ACONST_NULL, Asm.INVOKESTATIC,
        c.member("java/lang/invoke/MethodHandle", "linkToStatic", "(Ljava/lang/Object;)Ljava/lang/Object;")));
  }
}
