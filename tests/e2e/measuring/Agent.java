import java.lang.instrument.*;
import java.util.*;

/** Its own main class too, so that it runs from the agent's jar alone. */
public class Agent {
    static Instrumentation instrumentation;

    public static void premain(String options, Instrumentation given) {
        instrumentation = given;
        System.out.println("premain " + options);
        if ("transform".equals(options)) given.addTransformer(new ClassFileTransformer() {});
    }

    public static void main(String[] args) {
        for (Object object : new Object[] {new Object(), new byte[5], new Object[3], 1L, "text", new HashMap<>()}) {
            System.out.println(instrumentation.getObjectSize(object));
        }
        List<?> all = List.of(instrumentation.getAllLoadedClasses());
        System.out.println(all.containsAll(List.of(Agent.class, String.class, int[].class)) + " " + all.contains(int.class));
        System.out.println(List.of(instrumentation.getInitiatedClasses(Agent.class.getClassLoader())).contains(Agent.class));
        System.out.println(List.of(instrumentation.getInitiatedClasses(null)).contains(Agent.class));
        System.out.println(instrumentation.isRedefineClassesSupported() + " " + instrumentation.isModifiableClass(int.class));
        System.out.println(Agent.class.getResource("Agent.class").getProtocol());
        try {
            instrumentation.getObjectSize(null);
        } catch (NullPointerException e) {
            System.out.println("null");
        }
    }
}
