/** Fills an 8 MB eden a few times over with small arrays, of which the last thousand are alive. */
public class Churn {
    static final Object[] RING = new Object[1000];

    public static void main(String[] args) {
        for (int i = 0; i < 120_000; i++) RING[i % RING.length] = new byte[240];
        System.gc();
    }
}
