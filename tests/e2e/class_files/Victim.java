import java.util.function.IntSupplier;

/** A little of everything that a class file can hold, for Damager to damage. */
public class Victim implements Runnable {
    static final long BIG = 1L << 40;
    static Object kept;
    int count;
    double weight = 0.5;

    public void run() {
        int[] numbers = {3, 0};
        Object[][] grid = new Object[2][1];
        grid[1][0] = new Victim();
        try {
            synchronized (this) {
                count = numbers[0] / numbers[1];
            }
        } catch (ArithmeticException thrown) {
            kept = thrown.getStackTrace();
        }
        switch (numbers[0]) {
            case 1 -> count++;
            case 2 -> count--;
            case 3 -> weight += BIG + ((Victim) grid[1][0]).weight;
            default -> kept = null;
        }
        IntSupplier supplier = () -> count;
        kept = "got " + supplier.getAsInt() + weight;
    }
}
