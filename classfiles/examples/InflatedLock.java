// Watch a rival inflate main's stack lock to a monitor, and wait() do the same with no rival at all. Unlocking leaves
// both inflated; the next safepoint, here a collection's, deflates them.
// Run: newvm trace --class=*Lock InflatedLock
public class InflatedLock {
    static class Lock {}

    public static void main(String[] args) throws InterruptedException {
        Lock contended = new Lock();
        Thread rival = new Thread(() -> {
            synchronized (contended) {
                System.out.println("the rival has the lock");
            }
        }, "rival");
        synchronized (contended) {
            rival.start();
            while (rival.getState() != Thread.State.BLOCKED) Thread.sleep(1);
        }
        rival.join();

        Lock awaited = new Lock();
        synchronized (awaited) {
            awaited.wait(1);
        }
        System.gc();
        System.out.println("two objects: " + (contended != awaited));
    }
}
