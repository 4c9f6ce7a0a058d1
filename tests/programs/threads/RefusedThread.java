// A thread that the system refuses is an OutOfMemoryError, and the program goes on.
public class RefusedThread {
    public static void main(String[] args) throws InterruptedException {
        for (long size : new long[] {1L << 50, Long.MAX_VALUE, 0}) {
            Thread thread = new Thread(null, () -> System.out.println("running"), "wanted", size);
            try {
                thread.start();
                thread.join();
            } catch (OutOfMemoryError e) {
                System.out.println(e.getMessage());
            }
            System.out.println(thread.getState());
        }
    }
}
