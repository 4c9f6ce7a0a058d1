/** Makes far more objects than a small pool has handles, then keeps them until it is full, twice. */
public class FullPool {
    static Object last;

    static int fill() {
        int count = 0;
        try {
            for (last = null; ; count++) last = new Object[] {last};
        } catch (OutOfMemoryError error) {
            last = null;
            System.out.println(error.getMessage());
            return count;
        }
    }

    public static void main(String[] args) {
        for (int i = 0; i < 200_000; i++) last = new Object();
        System.out.println("reused");
        int first = fill(), second = fill();
        System.out.println(Math.min(first, second) > 16_384 && Math.max(first, second) < 32_768); // of 512 KB
    }
}
