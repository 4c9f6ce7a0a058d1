// A program's own class loaders: delegation, namespaces, run-time packages, constraints and races.
// also: -Xint --stress=gc
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

public class UserLoaders {
    // Defines the named classes itself and leaves the rest to its parent. It takes no lock: the VM must.
    static class ChildFirst extends ClassLoader {
        final Set<String> own;
        final List<String> defined = new ArrayList<>();

        ChildFirst(String... own) {
            super("child", UserLoaders.class.getClassLoader());
            this.own = Set.of(own);
        }

        Class<?> define(String name, byte[] bytes) { return defineClass(name, bytes, 0, bytes.length); }

        @Override public Class<?> loadClass(String name) throws ClassNotFoundException {
            if (!own.contains(name.replace("UserLoaders$", ""))) return super.loadClass(name);
            Class<?> known = findLoadedClass(name);
            if (known != null) return known;
            Thread.yield();
            defined.add(name);
            return define(name, ChangedClasses.bytesOf(name));
        }

        @SuppressWarnings("unchecked")
        Supplier<Object> make(String name) throws ReflectiveOperationException {
            return (Supplier<Object>) Class.forName("UserLoaders$" + name, true, this).getConstructor().newInstance();
        }
    }

    public static class Counter implements Supplier<Object> {
        static class Count { final int value = ++count; }
        public static int count;
        public Object get() {
            Supplier<String> lambda = () -> "counted " + new Count().value;
            return lambda.get();
        }
    }

    public static class Token {}
    static class Secret {}
    public static class Shared {
        public static Token token = new Token();
        static int local;
        protected static int inherited = 7;
        String who() { return "shared"; }
        public String ask() { return who(); }
        public Token make() { return new Token(); }
    }
    public static class UsesLocal implements Supplier<Object> { public Object get() { return Shared.local; } }
    public static class UsesProtected implements Supplier<Object> { public Object get() { return Shared.inherited; } }
    public static class UsesSecret implements Supplier<Object> { public Object get() { return Secret[].class; } }
    public static class UsesPrivate implements Supplier<Object> { public Object get() { return privateValue; } }
    public static class Heir extends Shared implements Supplier<Object> {
        @Override String who() { return "heir"; }
        public Object get() { return ask() + " " + who() + " " + inherited; }
    }
    public static class SecretHeir extends Secret {}
    public static class TokenFirst implements Supplier<Object> {
        public Object get() { return List.of(new Token(), Shared.token); }
    }
    public static class FieldFirst implements Supplier<Object> {
        public Object get() { return List.of(Shared.token, new Token()); }
    }
    public static class Overrider extends Shared implements Supplier<Object> {
        @Override public Token make() { return new Token(); }
        public Object get() { return ((Shared) this).make(); }
    }
    private static int privateValue = 1;

    interface Attempt { Object run() throws Exception; }

    static void attempt(Attempt attempt) {
        try {
            System.out.println(attempt.run());
        } catch (Throwable e) {
            Throwable error = e instanceof InvocationTargetException ? e.getCause() : e;
            // What follows these words is newvm's own.
            System.out.println(error.toString().replaceAll(" @[0-9a-f]+", "")
                .replaceAll("(loader constraint violation|tried to access private field|Incompatible magic|duplicate class).*", "$1"));
        }
    }

    static void race() throws Exception {
        ChildFirst loader = new ChildFirst("Counter", "Counter$Count");
        Supplier<Object> counter = loader.make("Counter");
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < 4; i++) threads.add(new Thread(() -> counter.get()));
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        System.out.println(loader.defined);
    }

    public static void main(String[] args) throws Exception {
        Supplier<Object> first = new ChildFirst("Counter", "Counter$Count").make("Counter");
        System.out.println(new Counter().get() + ", " + new Counter().get());
        attempt(() -> (Counter) first);
        System.out.println(new ChildFirst().loadClass("UserLoaders$Counter") == Counter.class);
        System.out.println(Class.forName("[[LUserLoaders$Counter;", false, first.getClass().getClassLoader())
            .getComponentType().getComponentType() == first.getClass());
        for (String name : List.of("UsesLocal", "UsesProtected", "UsesSecret", "UsesPrivate", "Heir", "SecretHeir",
            "TokenFirst", "FieldFirst", "Overrider")) {
            attempt(() -> new ChildFirst(name, "Token").make(name).get());
        }

        byte[] bytes = ChangedClasses.bytesOf("UserLoaders$Token");
        ChildFirst loader = new ChildFirst();
        attempt(() -> loader.define("Other", bytes));
        attempt(() -> loader.define(null, bytes));
        attempt(() -> loader.define(null, bytes));
        attempt(() -> loader.define("java.lang.Token", bytes));
        attempt(() -> loader.define("Zeros", new byte[64]));
        for (String name : List.of("", "[", "[V", "[L;", "java/lang/String", "..UserLoaders", "[".repeat(256) + "I")) {
            attempt(() -> { try { return Class.forName(name); } catch (ClassNotFoundException e) { return "not found"; } });
        }
        Class<?> hidden = java.lang.invoke.MethodHandles.lookup().defineHiddenClass(ChangedClasses.bytesOf("Unnamed"), true)
            .lookupClass();
        System.out.println(hidden.getName().replaceAll("0x[0-9a-f]{16}", "ADDRESS") + " "
            + hidden.getDeclaredConstructor().newInstance());
        race();
    }
}

class Unnamed {
    @Override public String toString() { return "is its own class: " + (getClass() == Unnamed.class); }
}
