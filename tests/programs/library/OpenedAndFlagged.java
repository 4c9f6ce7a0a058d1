// flags: --add-opens java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.io=ALL-UNNAMED -XX:AutoBoxCacheMax=500 -XX:MaxDirectMemorySize=1m -XX:+DisableExplicitGC
// Checks the options that reach the program through the library.
import java.lang.ref.WeakReference;
import java.lang.reflect.*;
import java.nio.ByteBuffer;
import java.util.ArrayList;

public class OpenedAndFlagged {
    public static void main(String[] args) throws Exception {
        WeakReference<Object> weak = new WeakReference<>(new Object());
        System.gc();
        System.out.println("collected: " + (weak.get() == null));

        Field elements = ArrayList.class.getDeclaredField("elementData");
        elements.setAccessible(true);
        System.out.println("capacity: " + ((Object[]) elements.get(new ArrayList<String>(7))).length);
        System.out.println("java.io: " + java.io.File.class.getDeclaredField("path").trySetAccessible());
        System.out.println("java.lang: " + String.class.getDeclaredField("value").trySetAccessible());

        for (int value : new int[] {500, 501}) System.out.println(Integer.valueOf(value) == Integer.valueOf(value));
        try {
            ByteBuffer.allocateDirect(2 << 20);
        } catch (OutOfMemoryError error) {
            System.out.println("no room for a direct buffer");
        }
    }
}
