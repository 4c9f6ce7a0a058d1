// flags: -XX:+UseBiasedLocking -XX:BiasedLockingStartupDelay=100 -Xms64m -Xmx64m -Xmn8m
// The mark word after the start-up delay, after each call that revokes a bias, and after collections.
public class MarkTransitions {
    static final class Lock {}

    static sun.misc.Unsafe unsafe;
    static volatile Object kept;

    static String state(Object object) {
        long mark = unsafe.getLongVolatile(object, 0L);
        if ((mark & 1) == 0) return (mark & 2) == 0 ? "thin" : "fat";
        String rest = (mark & 4) != 0 ? (mark >>> 10 == 0 ? "biasable" : "biased") : mark >>> 8 == 0 ? "plain" : "hashed";
        return rest + " age " + (mark >>> 3 & 15);
    }

    static Lock biased() {
        Lock lock = new Lock();
        synchronized (lock) {
            kept = lock;
        }
        return lock;
    }

    static void whileHeld(String what, java.util.function.Consumer<Object> action) {
        Lock lock = biased();
        String inside;
        synchronized (lock) {
            synchronized (lock) {
                action.accept(lock);
                inside = state(lock);
            }
        }
        System.out.println(what + ": " + inside + ", then " + state(lock));
    }

    static void collectYoung() {
        var witness = new java.lang.ref.WeakReference<>(new Object());
        while (!witness.refersTo(null)) kept = new byte[10_000];
    }

    public static void main(String[] args) throws Exception {
        java.lang.reflect.Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        unsafe = (sun.misc.Unsafe) field.get(null);
        while (!state(new Lock()).startsWith("biasable")) Thread.sleep(5);
        System.out.println("array: " + state(new Lock[1]));

        whileHeld("nothing", lock -> {});
        whileHeld("notify", Object::notify);
        whileHeld("holdsLock", Thread::holdsLock);
        whileHeld("hashCode", Object::hashCode);
        whileHeld("young collection", lock -> collectYoung());
        whileHeld("revoked, young collection", lock -> {
            lock.notifyAll();
            collectYoung();
        });
        whileHeld("full collection", lock -> System.gc());

        Lock idle = biased();
        Lock revoked = biased();
        Thread.holdsLock(revoked);
        collectYoung();
        System.out.println("idle: " + state(idle) + "; " + state(revoked));
        System.gc();
        System.out.println("after a full collection: " + state(idle) + "; " + state(revoked));
    }
}
