import java.io.ByteArrayOutputStream;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;

/** Writes class files that javac never would. Of the parts of anything, an Integer is one byte and a Character two. */
final class Asm {
  static final int PUBLIC = 1, PRIVATE = 2, PROTECTED = 4, STATIC = 8, FINAL = 0x10, SUPER = 0x20, NATIVE = 0x100,
      INTERFACE = 0x200, ABSTRACT = 0x400;
  static final int ACONST_NULL = 1, ICONST_0 = 3, ICONST_1 = 4, LDC_W = 0x13, LDC2_W = 0x14, ILOAD_0 = 0x1a, ALOAD_0 = 0x2a,
      POP = 0x57, DUP = 0x59, IADD = 0x60, IRETURN = 0xac, ARETURN = 0xb0, RETURN = 0xb1, GETSTATIC = 0xb2, PUTSTATIC = 0xb3,
      GETFIELD = 0xb4, PUTFIELD = 0xb5, INVOKEVIRTUAL = 0xb6, INVOKESPECIAL = 0xb7, INVOKESTATIC = 0xb8,
      INVOKEINTERFACE = 0xb9, INVOKEDYNAMIC = 0xba, NEW = 0xbb;
  static final String OBJECT = "java/lang/Object";

  /** Defines the classes that it is given, when they are asked for. */
  static final class Loader extends ClassLoader {
    private final List<Asm> classes;

    Loader(Asm... classes) {
      this.classes = List.of(classes);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      for (Asm asm : classes) {
        if (!asm.name.equals(name.replace('.', '/'))) continue;
        byte[] bytes = asm.toBytes();
        return defineClass(name, bytes, 0, bytes.length);
      }
      throw new ClassNotFoundException(name);
    }
  }

  final String name;
  private final int version;
  private final byte[] header;
  private final List<byte[]> pool = new ArrayList<>(), fields = new ArrayList<>(), methods = new ArrayList<>();
  private final List<byte[]> attributes = new ArrayList<>(), bootstraps = new ArrayList<>();

  Asm(int version, int access, String name, String superName, String... interfaces) {
    this.version = version;
    this.name = name;
    List<byte[]> entries = new ArrayList<>();
    for (String one : interfaces) entries.add(bytes(type(one)));
    header = bytes((char) access, type(name), type(superName), table(entries));
  }

  static byte[] bytes(Object... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Object part : parts) {
      if (part instanceof Character two) out.writeBytes(new byte[] {(byte) (two >> 8), (byte) (char) two});
      else if (part instanceof Integer one) out.write(one);
      else out.writeBytes((byte[]) part);
    }
    return out.toByteArray();
  }

  static byte[] table(List<byte[]> rows) {
    return bytes((char) rows.size(), bytes(rows.toArray()));
  }

  char entry(Object... parts) {
    pool.add(bytes(parts));
    return (char) pool.size();
  }

  char utf8(String text) {
    return entry(1, (char) text.length(), text.getBytes(java.nio.charset.StandardCharsets.ISO_8859_1));
  }

  char integer(int value) {
    return entry(3, (char) (value >> 16), (char) value);
  }

  char type(String name) {
    return entry(7, utf8(name));
  }

  char string(String text) {
    return entry(8, utf8(text));
  }

  char nameAndType(String name, String descriptor) {
    return entry(12, utf8(name), utf8(descriptor));
  }

  char member(String owner, String name, String descriptor) {
    return entry(descriptor.startsWith("(") ? 10 : 9, type(owner), nameAndType(name, descriptor));
  }

  char interfaceMethod(String owner, String name, String descriptor) {
    return entry(11, type(owner), nameAndType(name, descriptor));
  }

  char handle(int kind, char member) {
    return entry(15, kind, member);
  }

  char methodType(String descriptor) {
    return entry(16, utf8(descriptor));
  }

  /** A call site if the descriptor is a method's, else a constant. */
  char dynamic(String name, String descriptor, char bootstrap, Object... arguments) {
    bootstraps.add(bytes(bootstrap, (char) arguments.length, bytes(arguments)));
    return entry(descriptor.startsWith("(") ? 18 : 17, (char) (bootstraps.size() - 1), nameAndType(name, descriptor));
  }

  byte[] attribute(String name, Object... parts) {
    byte[] body = bytes(parts);
    return bytes(utf8(name), (char) (body.length >> 16), (char) body.length, body);
  }

  byte[] code(List<byte[]> attributes, Object... parts) {
    byte[] code = bytes(parts);
    return attribute("Code", (char) 8, (char) 8, (char) 0, (char) code.length, code, (char) 0, table(attributes));
  }

  Asm with(byte[]... more) {
    attributes.addAll(List.of(more));
    return this;
  }

  Asm declare(int access, String name, String descriptor, byte[]... attributes) {
    byte[] member = bytes((char) access, utf8(name), utf8(descriptor), table(List.of(attributes)));
    (descriptor.startsWith("(") ? methods : fields).add(member);
    return this;
  }

  Asm method(int access, String name, String descriptor, Object... code) {
    return declare(access, name, descriptor, code(List.of(), code));
  }

  Asm constructor(String superName) {
    return method(PUBLIC, "<init>", "()V", ALOAD_0, INVOKESPECIAL, member(superName, "<init>", "()V"), RETURN);
  }

  byte[] construct(String owner) {
    return bytes(NEW, type(owner), DUP, INVOKESPECIAL, member(owner, "<init>", "()V"));
  }

  /** Adds the method that outcome() calls, which returns what this code pushes. */
  Asm run(Object... code) {
    return method(PUBLIC | STATIC, "run", "()Ljava/lang/Object;", bytes(code), ARETURN);
  }

  byte[] toBytes() {
    List<byte[]> all = new ArrayList<>(attributes);
    if (!bootstraps.isEmpty()) all.add(attribute("BootstrapMethods", (Object) table(bootstraps)));
    return bytes((char) 0xcafe, (char) 0xbabe, (char) 0, (char) version, (char) (pool.size() + 1), bytes(pool.toArray()),
        header, table(fields), table(methods), table(all));
  }

  /** Initialises the first class, and calls its run() twice if it has one. */
  static String outcome(Asm... classes) {
    try {
      Class<?> first = Class.forName(classes[0].name.replace('/', '.'), true, new Loader(classes));
      for (java.lang.reflect.Method method : first.getDeclaredMethods()) {
        if (!method.getName().equals("run")) continue;
        String once = call(method), again = call(method);
        return once.equals(again) ? once : once + ", then " + again;
      }
      return "ok";
    } catch (ReflectiveOperationException | LinkageError e) {
      return e.getClass().getSimpleName();
    }
  }

  private static String call(java.lang.reflect.Method method) throws IllegalAccessException {
    try {
      return String.valueOf(method.invoke(null));
    } catch (InvocationTargetException e) {
      return e.getCause().getClass().getSimpleName();
    }
  }
}
