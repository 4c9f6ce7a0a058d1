// PretenureSizeThreshold is only looked at outside the TLAB. Both large arrays are over the threshold, but the TLAB has
// room for the first, which therefore stays in eden.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:PretenureSizeThreshold=50K Pretenuring
public class Pretenuring {
    public static void main(String[] args) {
        byte[] small = new byte[16];
        byte[] fitsTheTlab = new byte[100 * 1024];
        byte[] pretenured = new byte[4 * 1024 * 1024];
    }
}
