// The heap starts at -Xms. After a full collection the old space grows until 40% of it is free, and the young
// generation follows. It shrinks more slowly: by nothing, then by 10, 40 and 100 per cent of the excess.
// Run: newvm run -Xms16M -Xmx256M -verbose:gc HeapGrowth
public class HeapGrowth {
    static byte[][] kept = new byte[60][];

    public static void main(String[] args) {
        for (int i = 0; i < kept.length; i++) kept[i] = new byte[1024 * 1024];
        kept = null;
        for (int i = 0; i < 4; i++) {
            System.gc();
            System.out.println("total " + Runtime.getRuntime().totalMemory() / (1024 * 1024) + " MB");
        }
    }
}
