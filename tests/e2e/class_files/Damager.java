import java.nio.file.Files;
import java.nio.file.Path;

/** Damager FILE MASK...: flips those bits in each byte of the class file in turn, and loads and runs the result. */
public class Damager extends ClassLoader {
    static int ran;
    static int refused;

    public static void main(String[] args) throws Exception {
        byte[] original = Files.readAllBytes(Path.of(args[0]));
        for (int i = 1; i < args.length; i++) {
            for (int at = 0; at < original.length; at++) {
                byte[] bytes = original.clone();
                bytes[at] ^= (byte) Integer.parseInt(args[i]);
                new Damager().attempt(bytes);
            }
        }
        System.out.println(ran + " " + refused);
    }

    void attempt(byte[] bytes) throws InterruptedException {
        Runnable victim;
        try {
            Class<?> type = defineClass(null, bytes, 0, bytes.length);
            type.getDeclaredFields();
            type.getDeclaredMethods();
            type.getDeclaredClasses();
            victim = (Runnable) type.getConstructor().newInstance();
        } catch (LinkageError | ReflectiveOperationException | RuntimeException expected) {
            refused++;
            return;
        }
        // The damage may have made an endless loop.
        Thread thread = new Thread(victim);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((where, thrown) -> thrown.getMessage());
        thread.start();
        thread.join(1000);
        ran++;
    }
}
