// The same `new` twice. Watch the first take the slow path, because Point has yet to be loaded, and the second take
// the fast one: bump a pointer, zero the body, write the header. The two objects end up side by side.
// Run: newvm trace NewPoint
public class NewPoint {
    public static void main(String[] args) {
        Point a = new Point(3, 4);
        Point b = new Point(5, 12);
        System.out.println(a.x * b.x + a.y * b.y);
    }

    static class Point {
        int x;
        int y;

        Point(int x, int y) {
            this.x = x;
            this.y = y;
        }
    }
}
