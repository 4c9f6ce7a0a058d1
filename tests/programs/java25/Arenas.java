// also: --access=handles --stress=gc
import java.lang.foreign.*;
import java.util.concurrent.CountDownLatch;

public class Arenas {
    public static void main(String[] args) throws InterruptedException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment segment = arena.allocate(64);
            segment.set(ValueLayout.JAVA_LONG, 8, 5);
            segment.setString(16, "你好");
            IO.println(segment.get(ValueLayout.JAVA_LONG, 8) + segment.getString(16));
        }
        MemorySegment onHeap = MemorySegment.ofArray(new long[4]).fill((byte) 1);
        IO.println(onHeap.get(ValueLayout.JAVA_LONG, 8) + " " + onHeap.mismatch(MemorySegment.ofArray(new byte[32])));

        // Large enough to be unmapped when it is freed, so that a late access would be a fault.
        Arena shared = Arena.ofShared();
        MemorySegment large = shared.allocate(40 << 20);
        CountDownLatch busy = new CountDownLatch(1);
        Thread user = Thread.ofPlatform().start(() -> {
            try {
                while (true) {
                    large.fill((byte) 1);
                    busy.countDown();
                }
            } catch (IllegalStateException closed) {
                IO.println(closed.getMessage());
            }
        });
        busy.await();
        shared.close();
        user.join();
    }
}
