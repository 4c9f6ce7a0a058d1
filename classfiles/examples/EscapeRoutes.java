// Five hot methods make the same object. Watch the first one's vanish, and read why each of the others stays.
// Run: newvm explain EscapeRoutes
public class EscapeRoutes {
    static Point last;

    record Point(int x, int y) {}

    static int staysLocal(int i) {
        Point p = new Point(i, 2);
        return p.x * p.y;
    }

    static int storedInAField(int i) {
        last = new Point(i, 2);
        return last.x;
    }

    static int storedInAnArray(Point[] ring, int i) {
        ring[i & 7] = new Point(i, 2);
        return ring.length;
    }

    static int askedForItsIdentity(int i) {
        return System.identityHashCode(new Point(i, 2)) >>> 31;
    }

    static int inAnArrayWithAVariableIndex(int i) {
        Point[] pair = {new Point(i, 2), null};
        return pair[i & 1] == null ? 0 : 1;
    }

    public static void main(String[] args) {
        Point[] ring = new Point[8];
        long sum = 0;
        for (int i = 0; i < 100_000; i++) {
            sum += staysLocal(i) + storedInAField(i) + storedInAnArray(ring, i);
            sum += askedForItsIdentity(i) + inAnArrayWithAVariableIndex(i);
        }
        System.out.println(sum);
    }
}
