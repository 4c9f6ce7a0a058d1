// Revocations are counted by class; the thresholds, normally 20 and 40, are 3 and 5 here. Three threads lock the same six
// objects in turn. The second revokes two biases; its third revocation starts a new epoch, so it takes the rest without
// stopping anyone. The third thread brings the count to five, and the class is never biasable again.
// Run: newvm trace -XX:BiasedLockingStartupDelay=0 -XX:BiasedLockingBulkRebiasThreshold=3 -XX:BiasedLockingBulkRevokeThreshold=5 --class=*Lock BulkBias
public class BulkBias {
    static class Lock {
        synchronized void visit() {}
    }

    public static void main(String[] args) throws InterruptedException {
        Lock[] locks = new Lock[6];
        for (int i = 0; i < locks.length; i++) locks[i] = new Lock();

        for (String name : new String[] {"first", "second", "third"}) {
            Thread thread = new Thread(() -> {
                for (Lock lock : locks) lock.visit();
            }, name);
            thread.start();
            thread.join();
        }
        new Lock();
    }
}
