// Checks the built-in loaders and modules, which start lazily, and a URLClassLoader over a jar with services.
// also: -Xint --stress=gc
import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.function.Supplier;
import java.util.jar.*;
import java.util.random.RandomGenerator;

public class LoadersAndResources {
    static final String PLUGIN = "LoadersAndResources$Plugin";

    public static class Plugin implements Supplier<String> {
        static int calls;
        public String get() { return "call " + ++calls; }
    }

    static void add(JarOutputStream jar, String name, byte[] bytes) throws IOException {
        jar.putNextEntry(new JarEntry(name));
        jar.write(bytes);
    }

    // Several threads at once are the first to need the modules.
    static void race() throws InterruptedException {
        List<Supplier<Object>> questions = List.of(() -> String.class.getModule(), () -> Plugin.class.getClassLoader().getName(),
                () -> Thread.currentThread().getContextClassLoader().getName(), () -> ClassLoader.getPlatformClassLoader().getName(),
                () -> new URLClassLoader(new URL[0], null).getResource("java/lang/Object.class"),
                () -> ModuleLayer.boot().findModule("java.sql"), () -> java.net.URI.create("a:b"));
        Object[] answers = new Object[questions.size()];
        List<Thread> threads = new ArrayList<>();
        for (Supplier<Object> question : questions) {
            threads.add(new Thread(() -> answers[questions.indexOf(question)] = question.get()));
        }
        threads.forEach(Thread::start);
        for (Thread thread : threads) thread.join();
        System.out.println(Arrays.toString(answers));
    }

    public static void main(String[] args) throws Exception {
        race();
        ClassLoader app = ClassLoader.getSystemClassLoader();
        System.out.println((app.loadClass(PLUGIN) == Plugin.class) + " " + app.loadClass("java.sql.Date").getModule());
        System.out.println((Plugin.class.getModule() == app.getUnnamedModule()) + " " + Object.class.getModule().isExported("sun.nio.ch"));
        System.out.println(new File(Plugin.class.getProtectionDomain().getCodeSource().getLocation().toURI()).isDirectory());
        System.out.println(Object.class.getResourceAsStream("Object.class").read() + " " + app.getResource("no/such"));
        System.out.println(RandomGenerator.of("L64X128MixRandom").getClass().getModule());
        Thread.currentThread().setContextClassLoader(null);
        System.out.println(Thread.currentThread().getContextClassLoader());

        Path path = Files.createTempFile("插件", ".jar");
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(path))) {
            add(jar, PLUGIN + ".class", app.getResourceAsStream(PLUGIN + ".class").readAllBytes());
            add(jar, "META-INF/services/java.util.function.Supplier", PLUGIN.getBytes());
            add(jar, "words_zh_CN.properties", "hello=你好".getBytes("UTF-8"));
        }
        System.out.println(new Plugin().get());
        for (ClassLoader parent : Arrays.asList(app, null)) {
            try (URLClassLoader loader = new URLClassLoader("plugins", new URL[] {path.toUri().toURL()}, parent)) {
                Supplier<?> plugin = ServiceLoader.load(Supplier.class, loader).findFirst().orElseThrow();
                System.out.println(plugin.get() + " " + plugin.getClass().getClassLoader().getName() + " " + (plugin instanceof Plugin));
                System.out.println(ResourceBundle.getBundle("words", Locale.CHINA, loader).getString("hello"));
                loader.loadClass("no.Such");
            } catch (ClassNotFoundException e) {
                System.out.println(e);
            }
        }
        Files.delete(path);
    }
}
