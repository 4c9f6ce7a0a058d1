// The other way to allocate. The old space is swept, not compacted, so the dead arrays leave holes: watch the next
// array split one. The last fits no hole although there is room in all, and that forces a compaction.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:+UseConcMarkSweepGC -XX:-UseTLAB -XX:PretenureSizeThreshold=512K --class=byte[] FreeLists
public class FreeLists {
    static final int MB = 1024 * 1024;
    static byte[] a, b, c, d;

    public static void main(String[] args) {
        a = new byte[3 * MB];
        b = new byte[MB];
        c = new byte[3 * MB];
        d = new byte[MB];
        a = c = null;
        System.gc();
        a = new byte[MB];
        c = new byte[4 * MB];
    }
}
