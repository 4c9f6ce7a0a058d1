// The object is born biasable. Watch main's first lock write main into the mark word, and the other 999 write nothing.
// The second thread does not take the bias over: it revokes it, for good, and takes a stack lock.
// Run: newvm trace -XX:BiasedLockingStartupDelay=0 --class=*Lock BiasedLock
public class BiasedLock {
    static class Lock {
        int count;

        synchronized void increment() {
            count++;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Lock lock = new Lock();
        for (int i = 0; i < 1000; i++) lock.increment();

        Thread second = new Thread(lock::increment);
        second.start();
        second.join();
        System.out.println(lock.count);
    }
}
