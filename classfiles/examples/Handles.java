// The books' other way for a reference to reach its object: each creation takes a handle, and every reference is that
// handle's address. Ten thousand references lead to the target, yet moving it rewrites one word. Run this again without
// --access=handles, and compare how many pointers the collection rewrote. HandleTrade times both ways.
// Run: newvm trace --access=handles -Xmx20M --class=Target Handles
public class Handles {
    static class Target {
        int value = 42;
    }

    public static void main(String[] args) {
        Target[] references = new Target[10_000];
        java.util.Arrays.fill(references, new Target());
        System.gc();
        System.out.println(references[9_999].value);
    }
}
