import com.sun.management.GarbageCollectionNotificationInfo;
import com.sun.management.GcInfo;
import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.UnixOperatingSystemMXBean;
import com.sun.management.VMOption;
import java.lang.management.*;
import java.util.*;
import java.util.concurrent.*;
import javax.management.*;
import javax.management.openmbean.CompositeData;

/** Prints what the beans must say alike on every VM with the Serial collector and the same heap. */
public class Beans {
    static Object kept;

    public static void main(String[] args) throws Exception {
        pools();
        collections();
        threads();
        runtime();
        options();
    }

    static void say(String what, Object... values) {
        System.out.println(what + " " + Arrays.deepToString(values));
    }

    static void attempt(String what, Callable<?> action) {
        try {
            say(what, action.call());
        } catch (Exception e) {
            say(what, e.getClass().getName());
        }
    }

    static MemoryPoolMXBean pool(String name) {
        for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
            if (pool.getName().equals(name)) return pool;
        }
        throw new AssertionError(name);
    }

    static void pools() {
        MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
        say("heap", heap.getInit(), heap.getCommitted(), heap.getMax(), heap.getMax() == Runtime.getRuntime().maxMemory());
        for (String name : List.of("Eden Space", "Survivor Space", "Tenured Gen")) {
            MemoryPoolMXBean pool = pool(name);
            MemoryUsage usage = pool.getUsage();
            say(name, pool.getType(), usage.getInit(), usage.getCommitted(), usage.getMax(), pool.isUsageThresholdSupported(),
                    pool.isCollectionUsageThresholdSupported(), new TreeSet<>(List.of(pool.getMemoryManagerNames())));
        }
        MemoryPoolMXBean metaspace = pool("Metaspace");
        say("Metaspace", metaspace.getType(), metaspace.getUsage().getUsed() > 0, metaspace.getUsage().getMax(),
                metaspace.getCollectionUsage(), metaspace.getMemoryManagerNames());
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            say(collector.getName(), collector.getObjectName(), collector.getMemoryPoolNames());
        }
    }

    static void collections() throws Exception {
        var full = (com.sun.management.GarbageCollectorMXBean) ManagementFactory.getGarbageCollectorMXBeans().get(1);
        MemoryPoolMXBean old = pool("Tenured Gen");
        BlockingQueue<Notification> collections = new LinkedBlockingQueue<>(), thresholds = new LinkedBlockingQueue<>();
        ((NotificationEmitter) full).addNotificationListener((news, handback) -> collections.add(news), null, null);
        ((NotificationEmitter) ManagementFactory.getMemoryMXBean())
                .addNotificationListener((news, handback) -> thresholds.add(news), null, null);
        old.setUsageThreshold(6 << 20);
        long before = full.getCollectionCount();
        kept = new byte[7 << 20];
        System.gc();
        GcInfo info = full.getLastGcInfo();
        say("collected", full.getCollectionCount() - before, info.getId() == full.getCollectionCount(),
                info.getMemoryUsageBeforeGc().get("Eden Space").getUsed() >= 7 << 20,
                info.getMemoryUsageAfterGc().get("Tenured Gen").getUsed() >= 7 << 20,
                old.getCollectionUsage().getUsed() >= 7 << 20, pool("Eden Space").getPeakUsage().getUsed() >= 7 << 20);
        var news = GarbageCollectionNotificationInfo.from((CompositeData) collections.take().getUserData());
        say("notified", news.getGcName(), news.getGcAction(), news.getGcCause());
        Notification crossing = thresholds.take();
        say("threshold", crossing.getType(), MemoryNotificationInfo.from((CompositeData) crossing.getUserData()).getPoolName(),
                old.getUsageThresholdCount(), old.isUsageThresholdExceeded());
        attempt("eden's threshold", pool("Eden Space")::getUsageThreshold);
    }

    static void threads() throws Exception {
        var bean = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long id = Thread.currentThread().getId();
        bean.getThreadAllocatedBytes(id);
        long before = bean.getThreadAllocatedBytes(id);
        for (int i = 0; i < 1000; i++) kept = new long[5];
        say("allocated", bean.getThreadAllocatedBytes(id) - before);

        int live = bean.getThreadCount(), daemons = bean.getDaemonThreadCount();
        long started = bean.getTotalStartedThreadCount();
        Semaphore allocated = new Semaphore(0), measured = new Semaphore(0);
        Thread other = new Thread(() -> {
            kept = new byte[1 << 20];
            allocated.release();
            measured.acquireUninterruptibly();
        });
        other.setDaemon(true);
        other.start();
        allocated.acquire();
        long[] both = {other.getId(), 1L << 40};
        say("other", bean.getThreadAllocatedBytes(other.getId()) >> 20, bean.getThreadAllocatedBytes(both)[1],
                bean.getThreadCpuTime(both)[0] > 0, bean.getThreadCount() - live, bean.getDaemonThreadCount() - daemons,
                bean.getTotalStartedThreadCount() - started, bean.getAllThreadIds().length == bean.getThreadCount());
        measured.release();
        other.join();
        say("ended", bean.getThreadAllocatedBytes(other.getId()), bean.getThreadCpuTime(other.getId()),
                bean.getThreadInfo(other.getId()), bean.getPeakThreadCount() > live);
        say("time", bean.getCurrentThreadUserTime() >= 0, bean.getCurrentThreadCpuTime() > 0, bean.findDeadlockedThreads());
        bean.setThreadAllocatedMemoryEnabled(false);
        say("disabled", bean.getThreadAllocatedBytes(id));
        attempt("bad id", () -> bean.getThreadInfo(-1));
    }

    static class Late {}

    static void runtime() {
        RuntimeMXBean runtime = ManagementFactory.getRuntimeMXBean();
        say("runtime", runtime.getName().startsWith(runtime.getPid() + "@"), runtime.getInputArguments().contains("-Xmn16m"),
                runtime.getUptime() > 0, runtime.getStartTime() <= System.currentTimeMillis(), runtime.getSpecVersion(),
                runtime.getManagementSpecVersion(), runtime.isBootClassPathSupported());
        ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
        long before = classes.getTotalLoadedClassCount();
        kept = new Late();
        say("classes", classes.getTotalLoadedClassCount() > before, classes.getUnloadedClassCount(), classes.isVerbose());
        say("compiler", ManagementFactory.getCompilationMXBean().getTotalCompilationTime() >= 0);
        var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        say("system", system.getName(), system.getAvailableProcessors(), system.getTotalMemorySize(),
                system.getMaxFileDescriptorCount(), system.getOpenFileDescriptorCount() >= 3, system.getProcessCpuTime() > 0,
                system.getCpuLoad() <= 1, system.getSystemLoadAverage() >= 0);
        for (BufferPoolMXBean buffers : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
            say("buffers", buffers.getName());
        }
    }

    static void options() {
        var bean = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        for (String name : List.of("UseCompressedOops", "UseCompressedClassPointers", "ObjectAlignmentInBytes", "MaxHeapSize",
                     "NewSize", "SurvivorRatio", "UseSerialGC", "UseG1GC", "UseBiasedLocking", "UseCompactObjectHeaders",
                     "ThreadStackSize", "MaxMetaspaceSize", "HeapDumpPath", "NoSuchOption")) {
            attempt(name, () -> bean.getVMOption(name).getValue());
        }
        bean.setVMOption("HeapDumpOnOutOfMemoryError", "true");
        VMOption changed = bean.getVMOption("HeapDumpOnOutOfMemoryError");
        say("changed", changed.getValue(), changed.getOrigin(), bean.getVMOption("UseTLAB").getOrigin());
        attempt("read-only", () -> {
            bean.setVMOption("UseTLAB", "false");
            return null;
        });
    }
}
