// A young collection does not trace the old space; it takes whatever lies under a dirty card for a root. So the young
// int[] survives although the old array that holds it is garbage, and dies only in the full collection.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M --class=int[] CardMarking
public class CardMarking {
    static Object[] holder = new Object[1];
    static Object garbage;

    public static void main(String[] args) {
        System.gc(); // makes the holder old
        holder[0] = new int[4]; // dirties its card
        holder = null;
        for (int i = 0; i < 2; i++) {
            garbage = new byte[5 * 1024 * 1024]; // eden holds only one of these
            garbage = null;
        }
        System.gc();
    }
}
