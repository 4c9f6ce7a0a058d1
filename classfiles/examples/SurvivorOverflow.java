// Overflow is decided object by object. The second array finds the 1 MB survivor space too full and is promoted at age
// 0; the small one that comes after it still fits.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M --class=int[] SurvivorOverflow
public class SurvivorOverflow {
    static Object kept, garbage;

    public static void main(String[] args) {
        kept = new Object[] {new int[175 * 1024], new int[175 * 1024], new int[4]};
        garbage = new byte[7 * 1024 * 1024];
    }
}
