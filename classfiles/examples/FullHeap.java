// A full heap is an error that a program can catch. Before it is thrown, a last full collection clears every soft
// reference and leaves no hole. Once the program lets go of its data, it can carry on.
// Run: newvm run -Xms20M -Xmx20M -Xmn10M -verbose:gc FullHeap
public class FullHeap {
    static Object[] hoard;

    public static void main(String[] args) {
        int megabytes = 0;
        try {
            for (; ; megabytes++) hoard = new Object[] {hoard, new byte[1024 * 1024]};
        } catch (OutOfMemoryError e) {
            hoard = null;
            System.out.println(e.getMessage() + " after " + megabytes + " MB");
        }
        System.out.println("carrying on with " + new byte[4 * 1024 * 1024].length + " bytes");
    }
}
