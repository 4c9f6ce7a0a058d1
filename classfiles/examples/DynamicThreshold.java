// No one age fills half of the 1 MB survivor space, but ages 1 to 3 together do. That lowers the threshold from 15 to 3
// for the next collection, which promotes the oldest array.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:+PrintTenuringDistribution --class=int[] DynamicThreshold
public class DynamicThreshold {
    static Object garbage;

    public static void main(String[] args) {
        Object[] survivors = new Object[3];
        for (int i = 0; i < 5; i++) {
            garbage = new byte[5 * 1024 * 1024]; // eden holds only one of these
            garbage = null;
            if (i < survivors.length) survivors[i] = new int[50 * 1024];
        }
    }
}
