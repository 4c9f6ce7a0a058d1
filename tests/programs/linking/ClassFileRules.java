import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The rules of chapters 4 to 6 of the specification, in each class-file version where they change. */
public class ClassFileRules {
  static final int PUBLIC = Asm.PUBLIC, PRIVATE = Asm.PRIVATE, PROTECTED = Asm.PROTECTED, STATIC = Asm.STATIC,
      FINAL = Asm.FINAL, ABSTRACT = Asm.ABSTRACT, INTERFACE = PUBLIC | Asm.INTERFACE | ABSTRACT;
  static final int SYNCHRONIZED = 0x20, BRIDGE = 0x40, STRICT = 0x800, ANNOTATION = 0x2000, ENUM = 0x4000;
  static final int[] VERSIONS = {45, 47, 48, 49, 50, 51, 52, 53, 55, 60, 61};
  static final String OBJECT = Asm.OBJECT, GET = "()Ljava/lang/Object;";
  static final char NONE = 0, ONE = 1, TWO = 2;

  /** Prints each outcome with the first version that has it. */
  static void byVersion(String what, Function<Integer, Asm[]> classes) {
    StringBuilder line = new StringBuilder(what + ":");
    String last = null;
    for (int version : VERSIONS) {
      String outcome = Asm.outcome(classes.apply(version));
      if (!outcome.equals(last)) line.append(" [" + version + "] " + outcome);
      last = outcome;
    }
    System.out.println(line);
  }

  static void check(String what, int access, UnaryOperator<Asm> members) {
    byVersion(what, version -> new Asm[] {members.apply(new Asm(version, access, "T", OBJECT))});
  }

  static void check(String what, UnaryOperator<Asm> members) {
    check(what, PUBLIC, members);
  }

  static void unused(String what, Function<Asm, Character> entry) {
    check("unused " + what, c -> {
      entry.apply(c);
      return c;
    });
  }

  static void inCode(String what, Function<Asm, List<byte[]>> attributes) {
    check(what, c -> c.declare(STATIC, "m", "()V", c.code(attributes.apply(c), 0, Asm.RETURN)));
  }

  /** Passes the class itself to one of the methods below. */
  static Asm show(Asm c, String method) {
    return c.run(c.construct("T"), Asm.INVOKESTATIC, c.member("ClassFileRules", method, "(Ljava/lang/Object;)Ljava/lang/Object;"))
        .constructor(OBJECT);
  }

  public static Object modifiers(Object t) throws ReflectiveOperationException {
    Class<?> c = t.getClass();
    return c.getModifiers() + " " + c.getField("f").getModifiers() + " " + c.getMethod("m").getModifiers();
  }

  public static Object attributes(Object t) {
    Class<?> c = t.getClass();
    return c.getTypeParameters().length + " " + c.getAnnotations().length + " " + c.isSealed();
  }

  static void flags() {
    for (int access : new int[] {Asm.INTERFACE, INTERFACE | Asm.SUPER, INTERFACE | ENUM, INTERFACE | FINAL, ANNOTATION,
        ABSTRACT | FINAL, 0x8000, PRIVATE | PROTECTED | STATIC}) {
      check("class %#x".formatted(access), access, c -> c);
      check("inner class %#x".formatted(access & 0x7fff), c ->
          c.with(c.attribute("InnerClasses", ONE, c.type("T$I"), c.type("T"), c.utf8("I"), (char) (access & 0x7fff))));
    }
    int constant = PUBLIC | STATIC | FINAL;
    for (int access : new int[] {PUBLIC | PRIVATE, FINAL | 0x40, constant, constant | ENUM, constant | 0x80, PUBLIC | STATIC}) {
      check("field %#x".formatted(access), c -> c.declare(access, "f", "I"));
      check("interface field %#x".formatted(access), INTERFACE, c -> c.declare(access, "f", "I"));
    }
    for (int more : new int[] {0, PRIVATE, PROTECTED, STATIC, FINAL, SYNCHRONIZED, Asm.NATIVE, STRICT}) {
      check("abstract method %#x".formatted(more), ABSTRACT, c -> c.declare(ABSTRACT | more, "m", "()V"));
      check("abstract interface method %#x".formatted(more), INTERFACE, c -> c.declare(PUBLIC | ABSTRACT | more, "m", "()V"));
    }
    for (int access : new int[] {0, PUBLIC, PRIVATE, PUBLIC | STATIC, PUBLIC | FINAL, PUBLIC | SYNCHRONIZED, PUBLIC | STRICT}) {
      check("interface method %#x".formatted(access), INTERFACE, c -> c.method(access, "m", "()V", Asm.RETURN));
    }
    for (int access : new int[] {STATIC, FINAL, SYNCHRONIZED, BRIDGE, STRICT}) {
      check("constructor %#x".formatted(access), c ->
          c.method(access, "<init>", "()V", Asm.ALOAD_0, Asm.INVOKESPECIAL, c.member(OBJECT, "<init>", "()V"), Asm.RETURN));
    }
    for (int access : new int[] {0, STATIC | PUBLIC | PRIVATE, STATIC | Asm.NATIVE, STATIC | ABSTRACT | SYNCHRONIZED}) {
      check("initialiser %#x".formatted(access), c -> c.declare(STATIC, "f", "Ljava/lang/Object;")
          .method(access, "<clinit>", "()V", Asm.LDC_W, c.string("ran"), Asm.PUTSTATIC, c.member("T", "f", "Ljava/lang/Object;"), Asm.RETURN)
          .run(Asm.GETSTATIC, c.member("T", "f", "Ljava/lang/Object;")));
    }
    check("initialiser with a parameter", c -> c.method(STATIC, "<clinit>", "(I)V", Asm.ACONST_NULL, 0xbf));
    check("initialiser with a result", c -> c.method(STATIC, "<clinit>", "()I", Asm.ICONST_0, Asm.IRETURN));
    check("initialiser without code", c -> c.declare(STATIC | Asm.NATIVE, "<clinit>", "()V"));
    check("unknown flags", PUBLIC | 0x8ce, c ->
        show(c.declare(PUBLIC | 0xaf20, "f", "I").method(PUBLIC | 0xe200, "m", "()V", Asm.RETURN), "modifiers"));
  }

  static void constants() {
    unused("long form of a letter", c -> c.utf8("\u00c1\u0081"));
    unused("longer form", c -> c.utf8("\u00e0\u0082\u0080"));
    unused("zero", c -> c.utf8("\u00c0\u0080"));
    unused("bad name", c -> c.nameAndType("a;b", "I"));
    unused("bad type", c -> c.nameAndType("a", "(V)V"));
    unused("initialiser", c -> c.member("T", "<clinit>", "()V"));
    unused("interface initialiser", c -> c.interfaceMethod("T", "<clinit>", "()V"));
    unused("constructor with a result", c -> c.member("T", "<init>", "()I"));
    unused("type", c -> c.methodType("()V"));
    unused("handle to an interface's static method", c -> c.handle(6, c.interfaceMethod("I", "m", "()V")));
    unused("handle to a constructor", c -> c.handle(7, c.member("T", "<init>", "()V")));
    unused("256 dimensions", c -> c.type("[".repeat(256) + "I"));
    check("ldc of a class", c -> c.run(Asm.LDC_W, c.type("T")));
    check("call of an initialiser", c -> c.run(Asm.INVOKESTATIC, c.interfaceMethod("T", "<clinit>", "()V"), Asm.ACONST_NULL));
    check("static method of an interface", c -> c.run(Asm.INVOKESTATIC, c.interfaceMethod("java/util/List", "of", "()Ljava/util/List;")));
  }

  static void attributeRules() {
    for (String name : List.of("SourceFile", "SourceDebugExtension", "Signature", "InnerClasses", "EnclosingMethod",
        "BootstrapMethods", "NestHost", "NestMembers", "Record", "PermittedSubclasses", "Synthetic", "Deprecated",
        "RuntimeVisibleAnnotations", "RuntimeInvisibleTypeAnnotations", "AnnotationDefault", "MethodParameters",
        "ConstantValue", "LineNumberTable", "Unknown")) {
      Function<Asm, byte[]> good = c -> switch (name) {
        case "SourceFile", "Signature" -> c.attribute(name, c.utf8("x"));
        case "EnclosingMethod" -> c.attribute(name, c.type("U"), NONE);
        case "NestHost" -> c.attribute(name, c.type("U"));
        case "PermittedSubclasses" -> c.attribute(name, ONE, c.type("U"));
        case "Synthetic", "Deprecated" -> c.attribute(name);
        case "MethodParameters" -> c.attribute(name, 0);
        case "ConstantValue" -> c.attribute(name, c.integer(1));
        default -> c.attribute(name, NONE);
      };
      Function<Asm, byte[]> bad = c -> c.attribute(name, 0, 0, 0, 0, 0);
      check(name + " twice", c -> c.with(good.apply(c), good.apply(c)));
      check(name + " twice on a field", c -> c.declare(STATIC, "f", "I", good.apply(c), good.apply(c)));
      check(name + " twice on a method", c -> c.declare(Asm.NATIVE, "m", "()V", good.apply(c), good.apply(c)));
      if (!name.equals("InnerClasses")) check(name + " too long", c -> c.with(bad.apply(c)));
      check(name + " too long on a field", c -> c.declare(0, "f", "I", bad.apply(c)));
      inCode(name + " too long in code", c -> List.of(bad.apply(c)));
    }
    check("final and sealed", FINAL, c -> c.with(c.attribute("PermittedSubclasses", ONE, c.type("U"))));
    check("nothing permitted", c -> c.with(c.attribute("PermittedSubclasses", NONE)));
    check("host and member", c -> c.with(c.attribute("NestHost", c.type("U")), c.attribute("NestMembers", NONE)));
    check("its own outer class", c -> {
      char self = c.type("U");
      return c.with(c.attribute("InnerClasses", ONE, self, self, NONE, NONE));
    });
    check("an array as outer class", c -> c.with(c.attribute("InnerClasses", ONE, c.type("U"), c.type("[I"), NONE, NONE)));
    check("inner class twice", c -> {
      byte[] row = Asm.bytes(c.type("U"), NONE, NONE, NONE);
      return c.with(c.attribute("InnerClasses", TWO, row, row));
    });
    check("newer attributes", c -> show(c.with(c.attribute("Signature", c.utf8("<X:Ljava/lang/Object;>Ljava/lang/Object;")),
        c.attribute("RuntimeVisibleAnnotations", ONE, c.utf8("Ljava/lang/Deprecated;"), NONE),
        c.attribute("PermittedSubclasses", ONE, c.type("U"))), "attributes"));
    inCode("two stack maps", c -> List.of(c.attribute("StackMapTable", NONE), c.attribute("StackMapTable", NONE)));
    inCode("line beyond the code", c -> List.of(c.attribute("LineNumberTable", ONE, TWO, ONE)));
    for (String table : List.of("LocalVariableTable", "LocalVariableTypeTable")) {
      for (String row : "0 2 x I 7,2 0 x I 0,1 2 x I 0,0 2 a/b I 0,0 2 x V 0,0 2 x I 8,0 2 x J 7".split(",")) {
        String[] cells = row.split(" ");
        Function<Integer, Character> number = i -> (char) Integer.parseInt(cells[i]);
        inCode(table + " " + row, c -> {
          byte[] body = Asm.bytes(ONE, number.apply(0), number.apply(1), c.utf8(cells[2]), c.utf8(cells[3]), number.apply(4));
          return List.of(c.attribute(table, (Object) body));
        });
      }
    }
    inCode("local variable twice", c -> {
      byte[] table = c.attribute("LocalVariableTable", ONE, NONE, TWO, c.utf8("x"), c.utf8("I"), NONE);
      return List.of(table, table);
    });
  }

  static Asm returning(Asm c, int access, String name) {
    return c.method(access, name, GET, Asm.LDC_W, c.string(c.name), Asm.ARETURN);
  }

  static byte[] callInterface(Asm c, String owner, String name, String descriptor) {
    return Asm.bytes(Asm.INVOKEINTERFACE, c.interfaceMethod(owner, name, descriptor), 1, 0);
  }

  static Asm anInterface(String name, String... supers) {
    return new Asm(61, INTERFACE, name, OBJECT, supers);
  }

  static Asm aClass(String name, String superName, String... interfaces) {
    return new Asm(61, PUBLIC, name, superName, interfaces).constructor(superName);
  }

  static void link(String what, Asm first, Function<Asm, byte[]> code, Asm... others) {
    Asm[] all = java.util.Arrays.copyOf(new Asm[] {first.run((Object) code.apply(first))}, others.length + 1);
    System.arraycopy(others, 0, all, 1, others.length);
    System.out.println(what + ": " + Asm.outcome(all));
  }

  static void receivers() {
    Function<Asm, byte[]> stranger = c -> Asm.bytes(Asm.LDC_W, c.string("stranger"));
    link("private interface method, wrong receiver", returning(anInterface("T"), PRIVATE, "m"),
        c -> Asm.bytes(stranger.apply(c), callInterface(c, "T", "m", GET)));
    link("invokespecial in an interface, wrong receiver", returning(anInterface("T"), PRIVATE, "m"),
        c -> Asm.bytes(stranger.apply(c), Asm.INVOKESPECIAL, c.interfaceMethod("T", "m", GET)));
    link("Object's method, wrong receiver", anInterface("T"),
        c -> Asm.bytes(stranger.apply(c), callInterface(c, "T", "toString", "()Ljava/lang/String;")));
    link("Object's final method, wrong receiver", anInterface("T"),
        c -> Asm.bytes(stranger.apply(c), callInterface(c, "T", "getClass", "()Ljava/lang/Class;")));
    link("superinterface's method, wrong receiver", anInterface("T", "I"),
        c -> Asm.bytes(c.construct("C"), callInterface(c, "T", "m", GET)),
        returning(anInterface("I"), PUBLIC, "m"), aClass("C", OBJECT, "I"));
    link("clone through an interface", anInterface("T"),
        c -> Asm.bytes(c.construct("C"), callInterface(c, "T", "clone", GET)), aClass("C", OBJECT, "T"));
    link("Object's clone from an interface", anInterface("T"),
        c -> Asm.bytes(c.construct("C"), Asm.INVOKEVIRTUAL, c.member(OBJECT, "clone", GET)), aClass("C", OBJECT, "T"));
    link("an array's clone from an interface", anInterface("T"), c -> Asm.bytes(Asm.ICONST_0, 0xbc, 10,
        Asm.INVOKEVIRTUAL, c.member("[I", "clone", GET), Asm.INVOKEVIRTUAL, c.member(OBJECT, "getClass", "()Ljava/lang/Class;")));
    link("an array's finalize", aClass("T", OBJECT),
        c -> Asm.bytes(Asm.ICONST_0, 0xbc, 10, Asm.INVOKEVIRTUAL, c.member("[I", "finalize", "()V"), Asm.ACONST_NULL));
    for (int access : new int[] {0, PROTECTED, PRIVATE, PUBLIC | STATIC}) {
      link("implementation %#x".formatted(access), returning(aClass("T", OBJECT, "I"), access, "m"),
          c -> Asm.bytes(c.construct("T"), callInterface(c, "I", "m", GET)), returning(anInterface("I"), PUBLIC, "m"));
    }
    link("an interface's static method through a class", aClass("T", OBJECT, "I"),
        c -> Asm.bytes(Asm.INVOKESTATIC, c.member("T", "m", GET)), returning(anInterface("I"), PUBLIC | STATIC, "m"));
    link("an indirect superinterface", aClass("T", OBJECT, "J"),
        c -> Asm.bytes(c.construct("T"), Asm.INVOKESPECIAL, c.interfaceMethod("I", "m", GET)),
        anInterface("J", "I"), returning(anInterface("I"), PUBLIC, "m"));
    link("an inherited constructor", aClass("T", OBJECT), c -> c.construct("C"), new Asm(61, PUBLIC, "C", OBJECT));
    link("an array of a hidden class", aClass("T", OBJECT),
        c -> Asm.bytes(Asm.ICONST_0, 0xbd, c.type("[Lp/C;")), new Asm(61, 0, "p/C", OBJECT));
    for (int access : new int[] {0, PROTECTED, PROTECTED | STATIC}) {
      for (String named : List.of("p/Base", "T", "Sibling")) {
        for (String receiver : (access & STATIC) != 0 ? List.of("") : List.of(named, "T").stream().distinct().toList()) {
          link("member %#x of %s on %s".formatted(access, named, receiver), aClass("T", "p/Base"),
              c -> receiver.isEmpty() ? Asm.bytes(Asm.INVOKESTATIC, c.member(named, "m", GET))
                  : Asm.bytes(c.construct(receiver), Asm.INVOKEVIRTUAL, c.member(named, "m", GET)),
              returning(aClass("p/Base", OBJECT), access, "m"), aClass("Sibling", "p/Base"));
        }
      }
    }
    check("final field outside its initialiser", c -> c.declare(STATIC | FINAL, "f", "I")
        .run(Asm.ICONST_1, Asm.PUTSTATIC, c.member("T", "f", "I"), Asm.ACONST_NULL));
    byVersion("nestmate", version -> {
      Asm member = new Asm(version, PUBLIC, "T", OBJECT), host = returning(new Asm(version, PUBLIC, "H", OBJECT), PRIVATE | STATIC, "m");
      member.with(member.attribute("NestHost", member.type("H"))).run(Asm.INVOKESTATIC, member.member("H", "m", GET));
      return new Asm[] {member, host.with(host.attribute("NestMembers", ONE, host.type("T")))};
    });
    byVersion("sealed", version -> {
      Asm sealed = new Asm(version, PUBLIC, "S", OBJECT);
      return new Asm[] {new Asm(61, PUBLIC, "T", "S"), sealed.with(sealed.attribute("PermittedSubclasses", ONE, sealed.type("U")))};
    });
  }

  public static void main(String[] args) {
    flags();
    constants();
    attributeRules();
    receivers();
  }
}
