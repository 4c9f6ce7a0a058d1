// A young collection is only tried if the old space can take what is likely to be promoted. The first promotes 6 MB,
// which leaves less than that free, so the second is skipped and a full collection runs in its place.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:+PrintGCDetails PromotionGuarantee
public class PromotionGuarantee {
    static final int MB = 1024 * 1024;
    static byte[] kept;

    public static void main(String[] args) {
        kept = new byte[6 * MB];
        kept = new byte[5 * MB];
        kept = new byte[4 * MB];
    }
}
