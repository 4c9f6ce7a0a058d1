package newvm.bench;

import static newvm.bench.Things.RING;

import java.util.Optional;
import newvm.bench.Things.*;

/** The group "partial": objects that escape on some paths only, or that meet others where paths join. */
final class Partial {
    private Partial() {}

    static long rareEscape(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Leaf leaf = new Leaf(i);
            if ((i & 255) == 0) RING[0] = leaf;
            sum += leaf.id ^ leaf.size;
        }
        return sum;
    }

    static long merge(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Point p = (i & 4) == 0 ? new Point(i, 1) : new Point(2, i);
            sum += p.x ^ p.y;
        }
        return sum;
    }

    static long loopCarried(int n) {
        Point position = new Point(0, 0);
        for (int i = 0; i < n; i++) position = position.plus(new Point(i, position.x & 7));
        return position.x * 31L + position.y;
    }

    static long rareChain(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Node head = new Node(i, new Node(sum >> 1, null));
            if ((i & 255) == 0) RING[0] = head;
            sum = head.value + head.next.value;
        }
        return sum;
    }

    private static Optional<Point> find(int key) {
        return (key & 7) == 0 ? Optional.empty() : Optional.of(new Point(key, key >> 1));
    }

    static long optionalOrEmpty(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Optional<Point> found = find(i);
            if (found.isPresent()) sum += found.get().y;
        }
        return sum;
    }

    static long cacheKey(int n) {
        RING[0] = null;
        long misses = 0;
        for (int i = 0; i < n; i++) {
            Pair key = new Pair(i >> 7, 3);
            if (key.equals(RING[0])) continue;
            RING[0] = key;
            misses++;
        }
        return misses;
    }

    static long eitherShape(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Shape shape = (i & 2) == 0 ? new Square(i & 255) : new Rectangle(i & 255, 3);
            sum += shape.area();
        }
        return sum;
    }
}
