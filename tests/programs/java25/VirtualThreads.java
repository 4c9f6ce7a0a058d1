// also: --stress=gc
import java.time.Duration;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

public class VirtualThreads {
    static final ScopedValue<String> USER = ScopedValue.newInstance();
    static final ScopedValue<int[]> DEPTH = ScopedValue.newInstance();

    static int descend() {
        return ScopedValue.where(DEPTH, new int[1]).call(VirtualThreads::descend);
    }

    static void scopedValues() throws InterruptedException {
        ScopedValue.where(USER, "outer").run(() -> {
            IO.println(USER.get());
            ScopedValue.where(USER, new String("inner")).run(() -> {
                IO.println(USER.get());
                System.gc();
                IO.println(USER.get());
            });
            IO.println(USER.get() + " " + CompletableFuture.supplyAsync(USER::isBound).join());
        });
        IO.println(USER.orElse("unbound"));
        Thread deep = new Thread(null, () -> ScopedValue.where(USER, "kept").run(() -> {
            try {
                descend();
            } catch (StackOverflowError expected) {
                IO.println(USER.get() + " " + DEPTH.isBound());
            }
        }), "deep", 150_000);
        deep.start();
        deep.join();
    }

    public static void main(String[] args) throws Exception {
        scopedValues();

        Thread parked = Thread.ofVirtual().name("v-", 1).start(() -> {
            while (!Thread.interrupted()) {
                LockSupport.park();
            }
            IO.println(Thread.currentThread().getName() + " " + Thread.currentThread().isVirtual());
        });
        while (parked.getState() != Thread.State.WAITING) {
            Thread.sleep(Duration.ofNanos(100_000));
        }
        IO.println(parked.isDaemon() + " " + parked.getThreadGroup().getName() + " "
            + Thread.getAllStackTraces().containsKey(parked) + " "
            + Arrays.stream(parked.getStackTrace()).anyMatch(frame -> frame.getMethodName().equals("lambda$main$0")));
        parked.interrupt();
        IO.println(parked.join(Duration.ofMinutes(1)) + " " + parked.getState());

        AtomicInteger done = new AtomicInteger();
        try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < 200; i++) {
                executor.submit(() -> {
                    Thread.sleep(10);
                    return done.incrementAndGet();
                });
            }
        }
        Thread main = Thread.currentThread();
        IO.println(done + " " + main + " " + main.getState() + " " + (new Thread().threadId() > parked.threadId()));
    }
}
