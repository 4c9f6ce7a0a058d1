// The classic experiment. Three 2 MB arrays fill most of an 8 MB eden, so a fourth of 4 MB starts a young collection.
// They are too large for the 1 MB survivor space and are promoted at age 0; the fourth then goes to eden.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:+PrintGCDetails EdenFirst
public class EdenFirst {
    static final int MB = 1024 * 1024;
    static byte[] first, second, third, fourth;

    public static void main(String[] args) {
        first = new byte[2 * MB];
        second = new byte[2 * MB];
        third = new byte[2 * MB];
        fourth = new byte[4 * MB];
    }
}
