// Three arrays, held softly, weakly and by a phantom reference. The first full collection takes the last two. The soft
// one was used recently, so it stays until the heap has no other way to find room.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M --class=int[] ReferenceStrengths
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;

public class ReferenceStrengths {
    static final ReferenceQueue<int[]> QUEUE = new ReferenceQueue<>();
    static Reference<int[]> soft, weak, phantom;
    static Object large;

    public static void main(String[] args) throws InterruptedException {
        soft = new SoftReference<>(new int[1024 * 1024]);
        weak = new WeakReference<>(new int[2]);
        phantom = new PhantomReference<>(new int[3], QUEUE);
        System.gc();
        System.out.println("phantom queued: " + (QUEUE.remove() == phantom));
        System.out.println("weak cleared: " + (weak.get() == null) + ", soft cleared: " + (soft.get() == null));
        large = new byte[8 * 1024 * 1024 + 1]; // too large for eden, and for the old space while the array is there
        System.out.println("soft cleared: " + (soft.get() == null));
    }
}
