import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MutableCallSite;
import java.lang.invoke.SwitchPoint;
import java.lang.invoke.VarHandle;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;

/** Every kind of method handle, the combinators, call sites, and what goes wrong with them. */
public class HandleKinds {
  interface Named {
    String name();

    default String greeting() {
      return "hello " + name() + mark();
    }

    private String mark() {
      return "!";
    }
  }

  static class Base implements Named {
    static long count;
    int size;
    final int fixed = Integer.parseInt("7");

    Base(int size) {
      this.size = size;
    }

    @Override
    public String name() {
      return "base";
    }
  }

  static final class Derived extends Base {
    Derived() {
      super(2);
    }

    @Override
    public String name() {
      return "derived";
    }

    static MethodHandles.Lookup lookup() {
      return MethodHandles.lookup();
    }
  }

  static class Late {
    static {
      System.out.println("Late is initialised");
    }

    static int value = 3;

    static int twice(int x) {
      return 2 * x;
    }
  }

  interface Action {
    Object run() throws Throwable;
  }

  static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  static final MutableCallSite SITE = new MutableCallSite(MethodHandles.constant(int.class, 1));
  static final MethodHandle CURRENT = SITE.dynamicInvoker();

  static int add(int a, int b) {
    return a + b;
  }

  static String mixed(boolean z, byte b, char c, short s, int i, long j, float f, double d, String t) {
    return "" + z + b + c + s + i + j + f + d + t;
  }

  static String frames() {
    return Arrays.stream(new Throwable().getStackTrace()).map(StackTraceElement::getMethodName).toList().toString();
  }

  static MethodHandle own(String name, Class<?> result, Class<?>... parameters) throws ReflectiveOperationException {
    return LOOKUP.findStatic(HandleKinds.class, name, methodType(result, parameters));
  }

  static void show(Action action) {
    try {
      System.out.println(action.run());
    } catch (Throwable e) {
      System.out.println(e.getClass().getName() + (e.getCause() == null ? "" : " " + e.getCause().getClass()));
    }
  }

  static void direct() throws Throwable {
    MethodHandle name = LOOKUP.findVirtual(Base.class, "name", methodType(String.class));
    Base base = (Base) LOOKUP.findConstructor(Base.class, methodType(void.class, int.class)).invokeExact(5);
    Derived derived = new Derived();
    show(() -> (String) name.invokeExact(base) + name.invoke(derived));
    for (Class<?> named : List.of(Named.class, Base.class, Derived.class)) {
      MethodHandle greeting = LOOKUP.findVirtual(named, "greeting", methodType(String.class));
      MethodHandleInfo info = LOOKUP.revealDirect(greeting);
      show(() -> greeting.invoke(derived) + " " + info);
    }
    show(() -> LOOKUP.findVirtual(Named.class, "mark", methodType(String.class)).invoke(base));
    show(() -> LOOKUP.findVirtual(Named.class, "equals", methodType(boolean.class, Object.class)).invoke(base, base));
    show(() -> Derived.lookup().findSpecial(Base.class, "name", methodType(String.class), Derived.class).invoke(derived));
    show(() -> ((int[]) MethodHandles.publicLookup().findVirtual(int[].class, "clone", methodType(Object.class)).invoke(new int[4])).length);
    LOOKUP.findSetter(Base.class, "size", int.class).invoke(base, 9);
    LOOKUP.findStaticSetter(Base.class, "count", long.class).invoke(1L << 40);
    show(() -> LOOKUP.unreflectGetter(Base.class.getDeclaredField("size")).invoke(base) + " " + Base.count);
    show(() -> LOOKUP.unreflect(Named.class.getMethod("name")).invoke(derived));
    show(() -> LOOKUP.unreflectConstructor(String.class.getConstructor(char[].class)).invoke(new char[] {'o', 'k'}));
    MethodHandle twice = LOOKUP.findStatic(Late.class, "twice", methodType(int.class, int.class));
    VarHandle late = LOOKUP.findStaticVarHandle(Base.class, "count", long.class);
    System.out.println("found");
    show(() -> twice.invoke(Late.value) + " " + late.get());
    MethodHandle mixed = own("mixed", String.class, boolean.class, byte.class, char.class, short.class, int.class,
        long.class, float.class, double.class, String.class);
    show(() -> (String) mixed.invokeExact(true, (byte) -1, 'c', (short) -2, 3, 4L, 5f, 6d, "t"));
    show(() -> mixed.invokeWithArguments(false, (byte) 1, 'd', (byte) 2, 'A', 4, 5L, 6f, null));
    System.out.println((String) own("frames", String.class).invokeExact());
    show(() -> ((MethodHandles.Lookup) LOOKUP.findStatic(MethodHandles.class, "lookup",
        methodType(MethodHandles.Lookup.class)).invoke()).lookupClass().getName().startsWith("HandleKinds"));

    try {
      MethodHandle none = null;
      none.invoke();
    } catch (NullPointerException e) {
      System.out.println(e.getMessage() + " in " + e.getStackTrace()[0].getMethodName());
    }
    show(() -> name.invokeExact(base));
    show(() -> name.invoke((Base) null));
    show(() -> name.invoke("text"));
    show(() -> own("missing", void.class));
    show(() -> LOOKUP.findVirtual(HandleKinds.class, "frames", methodType(String.class)));
    show(() -> LOOKUP.findGetter(String.class, "value", byte[].class));
    show(() -> LOOKUP.findSetter(Base.class, "fixed", int.class));
    show(() -> MethodHandle.class.getMethod("invoke", Object[].class).invoke(name, (Object) new Object[0]));
  }

  static void combined() throws Throwable {
    MethodHandle add = own("add", int.class, int.class, int.class);
    MethodHandle list = LOOKUP.findStatic(Arrays.class, "asList", methodType(List.class, Object[].class));
    MethodHandle parse = LOOKUP.findStatic(Integer.class, "parseInt", methodType(int.class, String.class));
    MethodHandle zero = MethodHandles.dropArguments(MethodHandles.zero(int.class), 0, RuntimeException.class);
    show(() -> MethodHandles.insertArguments(add, 1, 40).invoke(2));
    show(() -> MethodHandles.filterArguments(add, 0, parse, parse).invoke("1", "2"));
    show(() -> MethodHandles.foldArguments(MethodHandles.dropArguments(add, 1, String.class), parse).invoke("3", 4));
    show(() -> MethodHandles.permuteArguments(add, methodType(int.class, int.class), 0, 0).invoke(8));
    show(() -> MethodHandles.catchException(parse, RuntimeException.class, zero).invoke("x"));
    show(() -> add.asSpreader(int[].class, 2).invoke(new int[] {5, 6}) + " " + list.invoke(1, "b", 2.5));
    show(() -> MethodHandles.countedLoop(MethodHandles.constant(int.class, 1000), null, add).invoke());
    show(() -> MethodHandles.exactInvoker(add.type()).invoke(add, 1, 1));
    show(() -> ((List<?>) list.asCollector(Object[].class, 254).invokeWithArguments(new Object[254])).size());
    show(() -> MethodHandleProxies.asInterfaceInstance(IntBinaryOperator.class, add).applyAsInt(2, 3));
    CallSite lambda = LambdaMetafactory.metafactory(LOOKUP, "applyAsInt", methodType(IntBinaryOperator.class),
        add.type(), add, add.type());
    show(() -> ((IntBinaryOperator) lambda.getTarget().invokeExact()).applyAsInt(4, 5));
    InvocationHandler handler = (proxy, method, arguments) ->
        method.isDefault() ? InvocationHandler.invokeDefault(proxy, method, arguments) : "proxy";
    show(() -> ((Named) Proxy.newProxyInstance(Named.class.getClassLoader(), new Class<?>[] {Named.class}, handler))
        .greeting());
  }

  static int sum() throws Throwable {
    int sum = 0;
    for (int i = 0; i < 10; i++) sum += (int) CURRENT.invokeExact();
    return sum;
  }

  static void sites() throws Throwable {
    long total = 0;
    for (int i = 0; i < 6000; i++) {
      if (i % 2000 == 1999) SITE.setTarget(MethodHandles.constant(int.class, i));
      total += sum();
    }
    System.out.println(total);
    SwitchPoint point = new SwitchPoint();
    MethodHandle either = point.guardWithTest(MethodHandles.constant(char.class, 'a'), MethodHandles.constant(char.class, 'b'));
    show(() -> either.invoke());
    SwitchPoint.invalidateAll(new SwitchPoint[] {point});
    show(() -> either.invoke());
  }

  static void variables() throws Throwable {
    VarHandle size = LOOKUP.unreflectVarHandle(Base.class.getDeclaredField("size"));
    Base base = new Base(1);
    for (VarHandle handle : List.of(size, size.withInvokeExactBehavior(), size)) {
      show(() -> (long) handle.getAndAdd(base, (short) 1));
      show(() -> (int) handle.get(base));
    }
    show(() -> size.toMethodHandle(VarHandle.AccessMode.COMPARE_AND_EXCHANGE).invoke(base, 3, 4) + " " + base.size);
    show(() -> MethodHandles.varHandleInvoker(VarHandle.AccessMode.GET, methodType(long.class, Base.class)).invoke(size, base));
    show(() -> size.getAndSet(base, Integer.valueOf(6)));
    show(() -> size.getAndSet(base, "text"));
    show(() -> size.get());
    show(() -> LOOKUP.findVarHandle(Base.class, "fixed", int.class).getAndSet(base, 1));
    show(() -> MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.BIG_ENDIAN).get(new byte[] {1, 2}, 0));
  }

  public static void main(String[] args) throws Throwable {
    direct();
    combined();
    sites();
    variables();
  }
}
