package newvm.launcher;

import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What articles use without importing it. */
final class Supplies {
    static final String CONTENDED = "jdk.internal.vm.annotation.Contended";
    static final String CONTENDED_OF_JAVA_8 = "sun.misc.Contended";
    static final String EXPORT_OF_CONTENDED = "--add-exports=java.base/jdk.internal.vm.annotation=ALL-UNNAMED";

    private static final List<String> PACKAGES = List.of("java.util", "java.util.concurrent",
            "java.util.concurrent.atomic", "java.util.concurrent.locks", "java.util.function", "java.util.stream",
            "java.lang.ref", "java.lang.reflect", "java.lang.management", "java.io", "java.math", "java.nio",
            "org.openjdk.jol.info", "org.openjdk.jol.vm");
    private static final Map<String, String> OTHERS = Map.of("Unsafe", "sun.misc.Unsafe", "Contended", CONTENDED,
            "Test", "org.junit.Test", "out", "static java.lang.System.out");

    private Supplies() {}

    /** What to import for a name that javac could not find, or null. */
    static String importFor(String name) {
        for (String candidate : PACKAGES) {
            if (isPublicClass(candidate + "." + name)) return candidate + "." + name;
        }
        return OTHERS.get(name);
    }

    private static boolean isPublicClass(String name) {
        try {
            return Modifier.isPublic(Class.forName(name, false, Supplies.class.getClassLoader()).getModifiers());
        } catch (ClassNotFoundException | LinkageError absent) {
            return false;
        }
    }

    /** JUnit's annotation, for a machine without JUnit. It only marks a method, which the user names anyway. */
    static List<Source> testAnnotations() throws URISyntaxException {
        List<Source> sources = new ArrayList<>();
        for (String name : List.of("org.junit", "org.junit.jupiter.api")) {
            sources.add(new Source(name, "Test.java", "package " + name
                    + "; public @interface Test { Class<?> expected() default void.class; long timeout() default 0; }", 0));
        }
        return sources;
    }
}
