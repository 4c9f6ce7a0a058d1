// HotSpot 8 turns biased locking on some time after it starts: 4 seconds, or here half of one. Watch the early object
// get mark 0x1 and the late one 0x5. Locked at the same moment, only the late one becomes biased.
// Run: newvm trace -XX:BiasedLockingStartupDelay=500 --class=*Lock BiasDelay
public class BiasDelay {
    static class Lock {
        synchronized void visit() {}
    }

    public static void main(String[] args) throws InterruptedException {
        Lock early = new Lock();
        Thread.sleep(1000);
        Lock late = new Lock();
        early.visit();
        late.visit();
    }
}
