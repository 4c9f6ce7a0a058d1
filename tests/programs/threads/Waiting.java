// wait, notify, sleep and park: their errors, their states, their interrupts, and the order in which threads wake.
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

public class Waiting {
    interface Action {
        void run() throws Exception;
    }

    static final Object LOCK = new Object();

    static void attempt(String what, Action action) {
        try {
            action.run();
            System.out.println(what + ": returned, interrupted " + Thread.interrupted());
        } catch (Exception e) {
            System.out.println(what + ": " + e + ", interrupted " + Thread.interrupted());
        }
    }

    static Thread startUntil(Thread.State state, Runnable body) {
        Thread thread = new Thread(body);
        thread.start();
        while (thread.getState() != state) Thread.yield();
        return thread;
    }

    static void waitOnLock(long millis) throws InterruptedException {
        synchronized (LOCK) {
            LOCK.wait(millis);
        }
    }

    static void interrupted(String what, Thread.State state, Action action) throws InterruptedException {
        Thread thread = startUntil(state, () -> attempt(what + " while " + state, action));
        thread.interrupt();
        thread.join();
        attempt(what + " afterwards", () -> {
            Thread.currentThread().interrupt();
            action.run();
        });
    }

    static void parkUntilInterrupted(Runnable park) {
        while (!Thread.currentThread().isInterrupted()) park.run();
    }

    static void wakeOrder(String what, Thread.State state, Action inside, Action release) throws Exception {
        List<Integer> order = new ArrayList<>();
        List<Thread> threads = new ArrayList<>();
        synchronized (LOCK) {
            for (int i = 0; i < 4; i++) {
                int number = i;
                Thread thread = new Thread(() -> {
                    synchronized (LOCK) {
                        try {
                            inside.run();
                        } catch (Exception e) {
                            throw new AssertionError(e);
                        }
                        order.add(number);
                    }
                });
                thread.start();
                threads.add(thread);
                while (thread.getState() != state) {
                    if (state == Thread.State.WAITING) LOCK.wait(1); else Thread.yield();
                }
                // HotSpot sets BLOCKED a moment before it queues the thread.
                Thread.sleep(20);
            }
            release.run();
            System.out.println(what + " leaves them " + threads.get(3).getState());
        }
        for (Thread thread : threads) thread.join();
        System.out.println(what + " wakes " + order);
    }

    public static void main(String[] args) throws Exception {
        attempt("wait without the lock", LOCK::wait);
        attempt("notify without the lock", LOCK::notify);
        attempt("negative wait", () -> waitOnLock(-1));
        attempt("negative sleep", () -> Thread.sleep(-1));
        attempt("timed wait", () -> waitOnLock(2));
        attempt("park with a permit", () -> {
            LockSupport.unpark(Thread.currentThread());
            LockSupport.park();
        });
        attempt("park until the past", () -> LockSupport.parkUntil(1));
        attempt("timed park", () -> LockSupport.parkNanos(1000));

        interrupted("wait", Thread.State.WAITING, () -> waitOnLock(0));
        interrupted("wait", Thread.State.TIMED_WAITING, () -> waitOnLock(Long.MAX_VALUE));
        interrupted("sleep", Thread.State.TIMED_WAITING, () -> Thread.sleep(Long.MAX_VALUE));
        interrupted("park", Thread.State.WAITING, () -> parkUntilInterrupted(LockSupport::park));
        interrupted("park", Thread.State.TIMED_WAITING, () -> parkUntilInterrupted(() -> LockSupport.parkNanos(Long.MAX_VALUE)));

        Thread both = startUntil(Thread.State.WAITING, () -> attempt("notified, then interrupted", () -> waitOnLock(0)));
        synchronized (LOCK) {
            LOCK.notify();
            both.interrupt();
        }
        both.join();

        synchronized (LOCK) {
            waitOnLock(1);
            System.out.println("still held after a nested wait: " + Thread.holdsLock(LOCK));
        }
        System.out.println("held at the end: " + Thread.holdsLock(LOCK));

        wakeOrder("unlocking", Thread.State.BLOCKED, () -> {}, () -> {});
        wakeOrder("notifyAll", Thread.State.WAITING, LOCK::wait, LOCK::notifyAll);
    }
}
