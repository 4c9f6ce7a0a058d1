import java.lang.management.*;
import java.util.*;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.*;

/** Brings threads to rest in each way. Then it prints their ThreadInfo, or with an argument waits to be dumped. */
public class Stuck {
    static class First {}
    static class Second {}
    static class Outer {}
    static class Awaited {}
    static class Relocked {}

    static final List<Thread> threads = new ArrayList<>();

    static Thread start(String name, Runnable body) {
        Thread thread = new Thread(body, "stuck-" + name);
        thread.setDaemon(true);
        threads.add(thread);
        thread.start();
        return thread;
    }

    static void await(Thread thread, Thread.State state, String method) {
        while (thread.getState() != state
                || Arrays.stream(thread.getStackTrace()).noneMatch(frame -> frame.getMethodName().equals(method))) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    static void cross(Object held, Object wanted, Phaser meeting) {
        synchronized (held) {
            meeting.arriveAndAwaitAdvance();
            // On one line, because HotSpot's interpreter names the bytecode after monitorenter.
            synchronized (wanted) { throw new AssertionError(); }
        }
    }

    static void cross(Lock held, Lock wanted, Phaser meeting) {
        held.lock();
        meeting.arriveAndAwaitAdvance();
        wanted.lock();
    }

    static synchronized void waitIn(Object outer, Object awaited) {
        synchronized (outer) {
            synchronized (outer) {
                waitOn(awaited);
            }
        }
    }

    static void waitOn(Object awaited) {
        synchronized (awaited) {
            try {
                awaited.wait();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }
    }

    static void sleep() {
        try {
            Thread.sleep(Long.MAX_VALUE / 2_000_000);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    public static void main(String[] args) throws Exception {
        Object first = new First(), second = new Second(), relocked = new Relocked();
        Lock left = new ReentrantLock(), right = new ReentrantLock();
        Phaser monitors = new Phaser(2), locks = new Phaser(2);
        Thread a = start("a", () -> cross(first, second, monitors)), b = start("b", () -> cross(second, first, monitors));
        Thread c = start("c", () -> cross(left, right, locks)), d = start("d", () -> cross(right, left, locks));
        await(start("waiter", () -> waitIn(new Outer(), new Awaited())), Thread.State.WAITING, "waitOn");
        await(start("caller", () -> waitIn(null, null)), Thread.State.BLOCKED, "waitIn");
        Thread notified = start("notified", () -> waitOn(relocked));
        await(notified, Thread.State.WAITING, "waitOn");
        await(start("sleeper", () -> {
            synchronized (relocked) {
                relocked.notify();
                sleep();
            }
        }), Thread.State.TIMED_WAITING, "sleep");
        for (Thread thread : List.of(a, b)) await(thread, Thread.State.BLOCKED, "cross");
        for (Thread thread : List.of(c, d)) await(thread, Thread.State.WAITING, "lock");
        if (args.length > 0) {
            System.out.println("ready");
            sleep();
        }

        ThreadMXBean bean = ManagementFactory.getThreadMXBean();
        for (Thread thread : threads) {
            ThreadInfo info = bean.getThreadInfo(new long[] {thread.getId()}, true, true)[0];
            System.out.println(info.getThreadName() + " " + info.getThreadState() + " on " + type(info.getLockInfo()) + " of "
                    + info.getLockOwnerName() + " in " + info.getStackTrace()[0].getMethodName());
            for (MonitorInfo held : info.getLockedMonitors()) {
                System.out.println("  " + type(held) + " in " + held.getLockedStackFrame().getMethodName());
            }
            for (LockInfo held : info.getLockedSynchronizers()) System.out.println("  " + type(held));
        }
        for (long[] ids : List.of(bean.findMonitorDeadlockedThreads(), bean.findDeadlockedThreads())) {
            System.out.println(Arrays.stream(bean.getThreadInfo(ids)).map(ThreadInfo::getThreadName).sorted().toList());
        }
    }

    static String type(LockInfo lock) {
        return lock == null ? "nothing" : lock.getClassName();
    }
}
