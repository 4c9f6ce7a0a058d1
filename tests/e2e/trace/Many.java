// Makes as many objects as its first argument says on each of as many threads as its second, and locks each.
public class Many implements Runnable {
    static class Item {
        int number;

        Item(int number) {
            this.number = number;
        }
    }

    static int count;

    public void run() {
        for (int i = 0; i < count; i++) {
            Item item = new Item(i);
            synchronized (item) {
                item.number++;
            }
        }
    }

    public static void main(String[] args) throws InterruptedException {
        count = Integer.parseInt(args[0]);
        Thread[] threads = new Thread[Integer.parseInt(args[1])];
        for (int i = 0; i < threads.length; i++) (threads[i] = new Thread(new Many())).start();
        for (Thread thread : threads) thread.join();
        System.out.println("done");
    }
}
