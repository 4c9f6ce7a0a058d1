// Every shape of lambda and method reference that javac emits.
// also: -Xint --stress=gc
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.*;

public class LambdaForms {
    interface Source<T> { T get(); }
    interface TextSource { String get(); }
    interface Both extends Source<String>, TextSource {}
    interface Wide { double mix(byte b, short s, char c, int i, long l, float f); }
    interface Greeter {
        private String secret() { return "private interface method"; }
        default Supplier<String> greeting() { return this::secret; }
        static String plain() { return "static interface method"; }
    }
    static class Base { String name() { return "base"; } }
    static class Derived extends Base implements Greeter {
        @Override String name() { return "derived"; }
        Supplier<String> inherited() { return super::name; }
        private String own() { return "own"; }
        class Inner { @Override public String toString() { return "inner of " + own(); } }
        Supplier<Inner> inner() { return Inner::new; }
    }
    record Point(int x, long y) {}

    static double sum(double a, double b, double c, double d, double e, double f) { return a + b + c + d + e + f; }
    static long twice(long value) { return 2 * value; }
    static Runnable constant() { return () -> {}; }
    static IntSupplier capturing(int value) { return () -> value; }
    static int count(String... words) { return words.length; }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            System.out.println(e);
            System.out.println("  thrown in " + e.getStackTrace()[0].getMethodName());
        }
    }

    @SuppressWarnings("unchecked")
    static <T> T roundTrip(T value) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        }
        return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    static void references() {
        Derived derived = new Derived();
        Function<Base, String> unbound = Base::name;
        Supplier<String> bound = derived::own;
        Supplier<String> fromInterface = Greeter::plain;
        System.out.println(List.of(unbound.apply(derived), bound.get(), fromInterface.get(), derived.greeting().get(),
            derived.inherited().get(), derived.inner().get()));
        BiFunction<Integer, Integer, Point> constructor = Point::new;
        IntFunction<String[]> array = String[]::new;
        UnaryOperator<int[]> clone = int[]::clone;
        BiFunction<String, String, Integer> varargs = LambdaForms::count;
        Function<List<?>, String> fromObject = List::toString;
        System.out.println(constructor.apply(1, 2) + " " + array.apply(3).length + " " + clone.apply(new int[] {7})[0]
            + " " + varargs.apply("a", "b") + " " + fromObject.apply(List.of(1)));
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    static void adaptations() {
        Wide wide = LambdaForms::sum;
        Function<Integer, Object> boxed = LambdaForms::twice;
        Function<Character, Long> fromChar = LambdaForms::twice;
        ToLongFunction<Supplier<Integer>> generic = Supplier::get;
        ToDoubleFunction<String> widened = Integer::valueOf;
        IntFunction<String> boxing = java.util.Objects::toString;
        LongConsumer dropped = LambdaForms::twice;
        dropped.accept(1);
        List<String> list = new ArrayList<>();
        Consumer<String> add = list::add;
        add.accept("added");
        System.out.println(wide.mix((byte) -1, (short) 2, 'a', 4, 1L << 40, 0.5f) + " " + boxed.apply(21) + " "
            + fromChar.apply('a') + " " + generic.applyAsLong(() -> 5) + " " + widened.applyAsDouble("6") + " "
            + boxing.apply(7) + " " + list);
        attempt(() -> boxed.apply(null));
        attempt(() -> ((Function) boxed).apply("text"));
    }

    static void identity() {
        Runnable one = Thread::yield;
        Runnable other = Thread::yield;
        System.out.println((constant() == constant()) + " " + (capturing(1) == capturing(1)) + " " + (one == other));
        Class<?> type = capturing(1).getClass();
        System.out.println(type.getName().startsWith("LambdaForms$$Lambda$") + " " + type.isSynthetic() + " "
            + type.isHidden() + " " + type.getNestHost() + " " + Arrays.toString(type.getInterfaces()));
        for (Field field : type.getDeclaredFields()) {
            System.out.println(Modifier.toString(field.getModifiers()) + " " + field.getType() + " " + field.getName());
        }
    }

    public static void main(String[] args) throws Exception {
        references();
        adaptations();
        identity();
        Both both = () -> "bridged";
        System.out.println(((Source<String>) both).get() + " " + ((TextSource) both).get());
        Object marked = (Runnable & RandomAccess & Cloneable) () -> {};
        System.out.println(Arrays.toString(marked.getClass().getInterfaces()));

        long big = 1L << 50;
        double half = 0.5;
        String text = "文本";
        Supplier<String> stored = (Supplier<String> & Serializable) () -> text + big + half;
        System.out.println(roundTrip(stored).get().equals(stored.get()));
        System.out.println(roundTrip((Function<String, Integer> & Serializable) String::length).apply("four"));
    }
}
