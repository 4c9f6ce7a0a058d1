import java.lang.reflect.Field;
import sun.misc.Unsafe;

/** Ends once an idle monitor has been deflated. It does nothing meanwhile that would bring a safepoint about. */
public class Idle {
    public static void main(String[] args) throws Exception {
        Field field = Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        Unsafe unsafe = (Unsafe) field.get(null);
        Idle lock = new Idle();
        synchronized (lock) {
            lock.wait(1);
        }
        while ((unsafe.getLong(lock, 0L) & 3) == 2) Thread.sleep(10);
    }
}
