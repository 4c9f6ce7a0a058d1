// Checks stack traces, StackWalker, the logger's caller, assertions and shutdown hooks.
// flags: -ea
import java.util.*;
import java.util.concurrent.CountDownLatch;
import java.util.logging.*;

public class StackViews {
    static void descend(int depth, Runnable bottom) {
        if (depth == 0) bottom.run(); else descend(depth - 1, bottom);
    }

    static Class<?> caller() {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass();
    }

    static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    public static void main(String[] args) throws Exception {
        try {
            descend(1, () -> List.of(1).forEach(n -> Objects.checkIndex(n, 0)));
        } catch (IndexOutOfBoundsException e) {
            // The library's line numbers change with its updates.
            for (StackTraceElement frame : e.getStackTrace()) {
                System.out.println(frame.getModuleName() == null ? frame + " " + frame.getClassLoaderName()
                        : frame.toString().replaceAll(":\\d+", ""));
            }
        }
        descend(40, () -> {
            List<StackWalker.StackFrame> frames = StackWalker.getInstance().walk(stream -> stream.toList());
            System.out.println(frames.size() + " " + frames.get(1) + " " + frames.get(frames.size() - 1).getMethodName());
        });
        System.out.println(caller() + " " + Thread.currentThread().getStackTrace()[1]);

        CountDownLatch done = new CountDownLatch(1);
        Thread waiter = new Thread(() -> await(done));
        waiter.start();
        while (waiter.getState() != Thread.State.WAITING) Thread.sleep(1);
        System.out.println(waiter.getStackTrace()[0].getMethodName() + " " + Thread.getAllStackTraces().containsKey(waiter));
        done.countDown();
        waiter.join();
        System.out.println(waiter.getStackTrace().length);

        Logger logger = Logger.getLogger("views");
        logger.setFilter(record -> {
            System.out.println(record.getSourceClassName() + "." + record.getSourceMethodName() + " " + record.getLevel());
            return false;
        });
        logger.warning("unseen");

        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        System.out.println(StackViews.class.desiredAssertionStatus() + " " + String.class.desiredAssertionStatus());
        assert args.length > 0 : "ends with status 1, after the hook";
    }
}
