// flags: -Xmx16m
// A thousand threads are alive at once in a small heap, and each keeps a list that collections must not damage.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;

public class ThousandThreads {
    record Node(int value, Node next, byte[] ballast) {}

    static long buildAndSum(int first) {
        Node list = null;
        for (int i = 0; i < 20; i++) list = new Node(first + i, list, new byte[100]);
        long sum = 0;
        for (; list != null; list = list.next) sum += list.value;
        return sum;
    }

    public static void main(String[] args) throws InterruptedException {
        CountDownLatch allStarted = new CountDownLatch(1000);
        AtomicLong total = new AtomicLong();
        Thread[] threads = new Thread[1000];
        for (int i = 0; i < threads.length; i++) {
            int first = i;
            threads[i] = new Thread(() -> {
                Node kept = new Node(first, null, new byte[1000]);
                allStarted.countDown();
                try {
                    allStarted.await();
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
                for (int round = 0; round < 20; round++) total.addAndGet(buildAndSum(kept.value));
            });
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
        System.out.println(total);
    }
}
