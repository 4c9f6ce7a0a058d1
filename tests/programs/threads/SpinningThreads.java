// Threads in loops that neither call nor allocate still stop for a collection, and find their objects afterwards.
public class SpinningThreads {
    static volatile boolean done;
    static volatile int spinning;
    static long endless;

    static void spinOnVolatile() {
        int[] kept = {42};
        synchronized (kept) {
            spinning = 1;
            while (!done) kept[0] ^= 0;
        }
        System.out.println("kept " + kept[0]);
    }

    static void spinForever() {
        spinning = 2;
        for (long i = 0; ; i++) endless += i;
    }

    public static void main(String[] args) throws InterruptedException {
        Thread first = new Thread(SpinningThreads::spinOnVolatile);
        first.start();
        while (spinning != 1) Thread.yield();
        Thread second = new Thread(SpinningThreads::spinForever);
        second.setDaemon(true);
        second.start();
        while (spinning != 2) Thread.yield();
        for (int i = 0; i < 3; i++) {
            Thread.sleep(20);
            System.gc();
        }
        done = true;
        first.join();
    }
}
