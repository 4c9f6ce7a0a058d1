import java.lang.management.*;
import java.util.*;
import javax.management.*;
import javax.management.openmbean.CompositeData;

/** Reads every attribute of every platform bean, and prints those that fail. */
public class Server {
    public static void main(String[] args) throws Exception {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        Set<String> lines = new TreeSet<>();
        for (ObjectName name : server.queryNames(null, null)) {
            // These differ by design: the parts of the code cache, and what newvm has nothing to do with.
            boolean isCompared = !name.toString().matches(".*(CodeHeap|name=CodeCache,|FlightRecorder|jdk.management).*");
            if (isCompared) lines.add(name.getCanonicalName());
            for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
                try {
                    server.getAttribute(name, attribute.getName());
                } catch (RuntimeMBeanException | RuntimeErrorException e) {
                    boolean isUnsupported = e.getCause() instanceof UnsupportedOperationException;
                    if (!isUnsupported) lines.add(name + " " + attribute.getName() + ": " + e.getCause());
                }
            }
        }
        lines.forEach(System.out::println);

        ObjectName diagnostic = new ObjectName("com.sun.management:type=HotSpotDiagnostic");
        Object option = server.invoke(
                diagnostic, "getVMOption", new Object[] {"UseCompressedOops"}, new String[] {"java.lang.String"});
        System.out.println(((CompositeData) option).get("value"));
        MemoryMXBean proxy = ManagementFactory.newPlatformMXBeanProxy(server, "java.lang:type=Memory", MemoryMXBean.class);
        System.out.println(proxy.getHeapMemoryUsage().getMax());

        Server[] three = {new Server(), new Server(), new Server()};
        ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
        String[] signature = {String[].class.getName()};
        String histogram = (String) server.invoke(commands, "gcClassHistogram", new Object[] {null}, signature);
        histogram.lines().filter(line -> line.endsWith(" Server")).forEach(line -> System.out.println(line.substring(5)));
        String dump = (String) server.invoke(commands, "threadPrint", new Object[] {new String[] {"-l"}}, signature);
        System.out.println(dump.contains("\tat Server.main(Server.java:") + " " + three.length);
    }
}
