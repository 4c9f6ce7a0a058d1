import java.util.Objects;

/** One small method for each thing that a pass of the JIT is to do. Each is compiled on its own. */
public class Passes {
    static final class Point {
        int x, y;
        Point next;

        Point(int x, int y) { this.x = x; this.y = y; }
    }

    static Object sink;
    static String key = "k";
    int[] data = new int[200];

    static int repeated(Point p) { p.y = p.x + 1; return p.x + p.y; }
    static int shortLoop(int x) { int[] a = {x, 2, 3}; int s = 0; for (int v : a) s += v; return s; }
    static int hashed() { return Objects.hash(key, key); }
    static int rare(int i) { Point p = new Point(i, 2); if (i % 16 == 0) sink = p; return p.x; }
    static void cycle(int i) { Point a = new Point(i, 1), b = new Point(2, i); a.next = b; b.next = a; sink = a; }
    static int cloned(int i) { int[] a = {i, 2}, b = new int[3]; System.arraycopy(a, 0, b, 1, 2); return b[1] + b[2]; }
    int hoisted(int n) { int h = 0; for (int i = 0; i < n; i++) h = h * 31 + data[i]; return h; }
    static int sum(int[] a) { int s = 0; for (int v : a) s += v; return s; }
    static int[] copied(int[] a, int n) { int[] b = new int[n]; System.arraycopy(a, 0, b, 0, n); return b; }
    static int[] doubled(int[] a) { int[] b = new int[a.length]; for (int i = 0; i < b.length; i++) b[i] = 2 * a[i]; return b; }
    static int most(int[] a) { int m = -1; for (int v : a) if (v > m) m = v; return m; }
    static int mirrored(int[] a, int n) { int h = 0; for (int i = 0; i < n; i += 2) h = h * 31 + a[n - 1 - i] + a[i + 1]; return h; }
    static Point make(int x, int y) { return new Point(x, y); }
    static void link(Point p, Point q) { p.next = q; }
    static void locked(Point p) { synchronized (p) { p.x++; } }

    public static void main(String[] args) {
        Passes passes = new Passes();
        Point point = new Point(1, 2);
        // Too few rounds for main itself to be compiled.
        for (int i = 0; i < 130; i++) {
            repeated(point);
            shortLoop(i);
            hashed();
            rare(i);
            cycle(i);
            cloned(i);
            passes.hoisted(40);
            sum(passes.data);
            copied(passes.data, i);
            doubled(passes.data);
            most(passes.data);
            mirrored(passes.data, 200);
            link(point, make(i, i));
            locked(point);
        }
    }
}
