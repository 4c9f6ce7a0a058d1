// System.gc() is a full collection: it moves young objects to the old space whatever their age, and slides the living
// down over the dead, keeping their order. Runtime's figures show what was freed.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M --class=int[] Compaction
public class Compaction {
    static int[] first, second, third;

    public static void main(String[] args) {
        first = new int[256 * 1024];
        second = new int[256 * 1024];
        third = new int[256 * 1024];
        System.gc();
        long before = Runtime.getRuntime().freeMemory();
        second = null;
        System.gc();
        long freed = Runtime.getRuntime().freeMemory() - before;
        System.out.println("freed " + freed / 1024 + " KB");
    }
}
