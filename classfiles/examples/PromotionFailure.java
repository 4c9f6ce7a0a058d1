// The guarantee is only an estimate. Nothing has been promoted so far, so the young collection is tried; but a dead
// array fills the old space, the live one fits nowhere, and a full collection has to finish the job.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:+PrintGCDetails PromotionFailure
public class PromotionFailure {
    static final int MB = 1024 * 1024;
    static byte[] first, second;

    public static void main(String[] args) {
        first = new byte[8 * MB + 1]; // larger than eden
        first = new byte[5 * MB];
        second = new byte[4 * MB];
    }
}
