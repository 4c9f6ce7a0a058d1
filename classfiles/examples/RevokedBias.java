// Three more ways to lose a bias. A hash needs the bits that would name the thread, so the first object never gets one.
// The second is wanted while main holds it: watch it become main's stack lock, and then inflate. The third loses its
// bias to a full collection, and is biasable again.
// Run: newvm trace -XX:BiasedLockingStartupDelay=0 --class=*Lock RevokedBias
public class RevokedBias {
    static class Lock {
        synchronized void visit() {}
    }

    public static void main(String[] args) throws InterruptedException {
        Lock hashed = new Lock();
        hashed.hashCode();

        Lock held = new Lock();
        Thread rival = new Thread(held::visit, "rival");
        synchronized (held) {
            rival.start();
            while (rival.getState() != Thread.State.BLOCKED) Thread.sleep(1);
        }
        rival.join();

        Lock idle = new Lock();
        idle.visit();
        System.gc();
        idle.visit();
    }
}
