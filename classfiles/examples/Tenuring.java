// An object's age is four bits of its mark word. Each young collection copies it to the other survivor space and adds
// one, until the age has reached MaxTenuringThreshold: the next collection promotes it.
// Run: newvm trace -Xms20M -Xmx20M -Xmn10M -XX:MaxTenuringThreshold=3 --class=int[] Tenuring
public class Tenuring {
    static Object survivor, garbage;

    public static void main(String[] args) {
        survivor = new int[4];
        for (int i = 0; i < 5; i++) {
            garbage = new byte[5 * 1024 * 1024]; // eden holds only one of these
            garbage = null;
        }
    }
}
