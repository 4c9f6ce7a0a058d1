// flags: -Xss256k
// Recursion that holds a lock in every frame overflows the stack, and unwinding gives every lock back.
public class DeepLocks {
    static final Object SHARED = new Object();
    static Object deepest;

    static void sameLock() {
        synchronized (SHARED) {
            synchronized (SHARED) {
                sameLock();
            }
        }
    }

    synchronized void freshLocks() {
        deepest = this;
        new DeepLocks().freshLocks();
    }

    static void overflow(String what, Runnable recursion) throws InterruptedException {
        try {
            recursion.run();
        } catch (StackOverflowError e) {
            Thread other = new Thread(() -> {
                synchronized (SHARED) {
                    synchronized (deepest) {
                        System.out.println(what + ": free for another thread");
                    }
                }
            });
            other.start();
            other.join();
        }
    }

    public static void main(String[] args) throws InterruptedException {
        overflow("fresh locks", new DeepLocks()::freshLocks);
        overflow("stack lock", DeepLocks::sameLock);
        synchronized (SHARED) {
            SHARED.wait(1);
        }
        overflow("monitor", DeepLocks::sameLock);
    }
}
