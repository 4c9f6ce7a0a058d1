// How threads begin and end: states, handlers, stack sizes, stack traces, daemons and shutdown hooks.
import java.util.concurrent.CountDownLatch;

public class ThreadLives {
    static int depth;

    static void recurse() {
        depth++;
        recurse();
    }

    static int depthWithStack(long size) throws InterruptedException {
        depth = 0;
        Thread thread = new Thread(null, ThreadLives::recurse, "deep", size);
        thread.setUncaughtExceptionHandler((t, e) -> System.out.println(t.getName() + " ended with " + e));
        thread.start();
        thread.join();
        return depth;
    }

    static void awaitHere(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    static String ownFrames(StackTraceElement[] frames) {
        StringBuilder text = new StringBuilder();
        for (StackTraceElement frame : frames) {
            if (frame.getClassName().equals("ThreadLives")) {
                text.append(' ').append(frame.getMethodName()).append(':').append(frame.getLineNumber());
            }
        }
        return text.toString();
    }

    public static void main(String[] args) throws Exception {
        CountDownLatch latch = new CountDownLatch(1);
        Thread worker = new Thread(() -> awaitHere(latch), "worker");
        System.out.println(worker.getState() + " " + worker.isAlive() + " " + worker.getStackTrace().length);
        worker.start();
        while (worker.getState() != Thread.State.WAITING) Thread.yield();
        System.out.println("worker is at" + ownFrames(worker.getStackTrace()));
        System.out.println("and among all at" + ownFrames(Thread.getAllStackTraces().get(worker)));
        latch.countDown();
        worker.join();
        System.out.println(worker.getState() + " " + worker.isAlive() + " " + worker.getThreadGroup());
        try {
            worker.start();
        } catch (IllegalThreadStateException e) {
            System.out.println("started twice: " + e);
        }

        System.out.println("a larger stack goes deeper: " + (depthWithStack(256 << 10) < depthWithStack(8 << 20)));

        Thread failing = new Thread(() -> Integer.parseInt("x"));
        failing.setUncaughtExceptionHandler((t, e) -> {
            throw new IllegalStateException();
        });
        failing.start();
        failing.join();
        System.out.println("after a failing handler: " + failing.getState());

        // Enough for ended threads' addresses to be used again.
        int[] ran = new int[1];
        for (int i = 0; i < 300; i++) {
            Thread brief = new Thread(() -> ran[0]++);
            brief.start();
            brief.join();
        }
        System.out.println("ran " + ran[0]);

        Thread daemon = new Thread(() -> awaitHere(new CountDownLatch(1)));
        daemon.setDaemon(true);
        daemon.start();
        Thread main = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook: main is " + main.getState())));
        new Thread(() -> {
            while (main.isAlive()) Thread.yield();
            System.out.println("outlived main");
        }).start();
    }
}
