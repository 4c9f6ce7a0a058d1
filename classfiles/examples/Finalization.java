// An object with a finalizer needs two collections. The first finds it unreachable but keeps it, and the Finalizer
// thread calls finalize(), which may even bring it back. That happens once: the next time it simply dies.
// Run: newvm trace --class=*Phoenix Finalization
public class Finalization {
    static volatile Phoenix kept;

    static class Phoenix {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            System.out.println("finalize() runs");
            kept = this;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        kept = new Phoenix();
        kept = null;
        System.gc();
        while (kept == null) Thread.sleep(1);
        Thread.sleep(50); // for the Finalizer thread to let go of it
        kept = null;
        System.gc();
    }
}
