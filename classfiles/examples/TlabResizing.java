// A TLAB is sized from its thread's share of eden. Both threads start alike; watch desired_size grow for the one that
// allocates nine tenths of the bytes and shrink for the other.
// Run: newvm run -Xms20M -Xmx20M -Xmn10M -XX:+PrintTLAB TlabResizing
import java.util.concurrent.CyclicBarrier;

public class TlabResizing {
    static final CyclicBarrier ROUND = new CyclicBarrier(2);
    static volatile Object sink;

    public static void main(String[] args) {
        new Thread(() -> allocate(100)).start();
        allocate(900);
    }

    static void allocate(int arraysEachRound) {
        try {
            for (int round = 0; round < 50; round++) {
                for (int i = 0; i < arraysEachRound; i++) sink = new byte[1008];
                ROUND.await();
            }
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
