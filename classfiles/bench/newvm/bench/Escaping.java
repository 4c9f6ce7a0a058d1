package newvm.bench;

import static newvm.bench.Things.RING;

import newvm.bench.Things.*;

/** The group "heap": every object is stored, so every VM must allocate it. */
final class Escaping {
    private Escaping() {}

    static long object(int n) {
        for (int i = 0; i < n; i++) RING[i & 255] = new Object();
        return RING[0] == RING[1] ? 0 : n;
    }

    static long points(Object[] ring, int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Point p = new Point(i, i >> 3);
            ring[i & 255] = p;
            sum += p.y;
        }
        return sum;
    }

    static long point(int n) { return points(RING, n); }

    static long twoThreads(int n) throws InterruptedException {
        long[] other = new long[1];
        Thread thread = new Thread(() -> other[0] = points(new Object[256], n / 2));
        thread.start();
        long own = points(new Object[256], n / 2);
        thread.join();
        return own + other[0];
    }

    static long subclass(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Leaf leaf = new Leaf(i);
            RING[i & 255] = leaf;
            sum += leaf.id + leaf.size;
        }
        return sum;
    }

    static long intArray(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[] a = new int[1 + (i & 15)];
            a[0] = i;
            RING[i & 255] = a;
            sum += a.length;
        }
        return sum;
    }

    static long byteArray(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            byte[] a = new byte[1024];
            RING[i & 255] = a;
            sum += a[i & 1023] + 1;
        }
        return sum;
    }

    private static final class Tree {
        final Tree left, right;
        Tree(Tree left, Tree right) { this.left = left; this.right = right; }
        int count() { return left == null ? 1 : 1 + left.count() + right.count(); }

        static Tree grow(int depth) {
            return depth == 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
        }
    }

    static long trees(int n) {
        long nodes = 0;
        for (int i = 0; nodes < n; i++) {
            Tree tree = Tree.grow(9);
            RING[i & 63] = tree;
            nodes += tree.count();
        }
        return nodes;
    }

    static long records(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Span span = new Span(new Pair(i, 1), new Pair(i + 7, i >> 2));
            RING[i & 255] = span;
            sum += span.length();
        }
        return sum;
    }

    static long boxes(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Integer small = i | 1024;
            Long large = 1024L + i;
            RING[i & 127] = small;
            RING[128 + (i & 127)] = large;
            sum += small + large;
        }
        return sum;
    }

    static long linkedNodes(int n) {
        long sum = 0;
        Node head = null;
        for (int i = 0; i < n; i++) {
            head = new Node(i, head);
            if ((i & 63) < 63) continue;
            RING[i >> 6 & 255] = head;
            for (; head != null; head = head.next) sum += head.value;
        }
        return sum;
    }

    static long nestedArrays(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            int[][] grid = new int[3][4];
            grid[i & 1][i & 3] = i;
            RING[i & 255] = grid;
            sum += grid[1][3];
        }
        return sum;
    }

    static long polymorphic(int n) {
        Shape[] shapes = new Shape[16];
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Shape older = shapes[i & 15];
            shapes[i & 15] = Things.shape(i);
            if (older != null) sum += older.area();
        }
        return sum;
    }

    static long strings(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            String text = new StringBuilder().append("item ").append(i & 1023).append(';').toString();
            RING[i & 255] = text;
            sum += text.length();
        }
        return sum;
    }
}
