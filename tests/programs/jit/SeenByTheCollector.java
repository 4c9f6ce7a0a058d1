// Objects that never escape are still finalised, and a local WeakReference is still cleared.
// flags: -XX:CompileThreshold=200
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;

public class SeenByTheCollector {
    static final int ROUNDS = 3000;
    static final AtomicInteger FINALISED = new AtomicInteger();

    static class Base {
        int weight = 1;
    }

    static class Mortal extends Base {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() { FINALISED.addAndGet(weight); }
    }

    static int make(boolean mortal) {
        return (mortal ? new Mortal() : new Base()).weight;
    }

    static boolean cleared(boolean collect) {
        WeakReference<Base> reference = new WeakReference<>(new Base());
        if (collect) System.gc();
        return reference.get() == null;
    }

    public static void main(String[] args) throws InterruptedException {
        for (int i = 0; i < 2 * ROUNDS; i++) make(i >= ROUNDS);
        int cleared = 0;
        for (int i = 1; i <= ROUNDS; i++) {
            boolean collect = i % 500 == 0;
            if (cleared(collect) && collect) cleared++;
        }
        System.out.println("cleared " + cleared);
        for (int tries = 0; tries < 2000 && FINALISED.get() < ROUNDS; tries++) {
            System.gc();
            Thread.sleep(10);
        }
        System.out.println("finalised " + FINALISED.get());
    }
}
