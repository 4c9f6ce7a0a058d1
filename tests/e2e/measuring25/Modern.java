import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.*;
import java.nio.file.*;
import java.util.concurrent.locks.LockSupport;

/** What the beans have gained since 17. It dumps its threads to the file that it is given. */
public class Modern {
    static class Held {}
    static class Blocker {}

    static void rest() {
        synchronized (new Held()) {
            while (true) LockSupport.park(new Blocker());
        }
    }

    public static void main(String[] args) throws Exception {
        Thread virtual = Thread.startVirtualThread(() -> {
            while (true) LockSupport.park();
        });
        Thread resting = Thread.ofPlatform().daemon().start(Modern::rest);
        while (resting.getState() != Thread.State.WAITING || LockSupport.getBlocker(resting) == null) Thread.sleep(1);
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        System.out.println(threads.getThreadInfo(virtual.threadId()) + " " + threads.getThreadCpuTime(virtual.threadId()));

        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .dumpThreads(args[0], HotSpotDiagnosticMXBean.ThreadDumpFormat.TEXT_PLAIN);
        for (String line : Files.readAllLines(Path.of(args[0]))) {
            if (line.contains("<Modern$")) System.out.println(line.substring(0, line.indexOf('@')).strip());
        }
    }
}
