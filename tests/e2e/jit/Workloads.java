import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;

/** Prints each workload's result and bytes per round: after many short calls, or with "osr" in its only call. */
public class Workloads {
    static final int ROUNDS = 1 << 18;
    static final List<Integer> LIST = new ArrayList<>(List.of(1000, 2000, 3000));
    static Object kept;

    record Point(int x, int y) {
        Point plus(Point other) { return new Point(x + other.x, y + other.y); }
    }

    record Segment(Point from, Point to) {}

    interface Shape { int area(); }

    record Square(int side) implements Shape {
        public int area() { return side * side; }
    }

    static final class Cell {
        int value;
        Cell next;

        synchronized void add(int amount) { value += amount; }
    }

    static int vectors(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) sum ^= new Point(i, sum).plus(new Point(3, i)).y;
        return sum;
    }

    static int array(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            int[] a = {i, sum, i >> 2};
            sum = a[0] * a[2] + (a[1] ^ a.length);
        }
        return sum;
    }

    static int locked(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Cell cell = new Cell();
            synchronized (cell) { cell.add(i); }
            cell.add(sum >> 1);
            sum ^= cell.value;
        }
        return sum;
    }

    static int iterator(int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) for (int value : LIST) sum += value ^ i;
        return sum;
    }

    static int merge(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Point p = (i & 4) == 0 ? new Point(i, 1) : new Point(2, i);
            sum += p.x ^ p.y;
        }
        return sum;
    }

    static int mergeWithNull(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Point p = (i & 4) == 0 ? new Point(i, sum) : null;
            sum += i;
            if (p != null) sum += p.x ^ p.y;
        }
        return sum;
    }

    static int loopCarried(int n) {
        Point position = new Point(0, 0);
        for (int i = 0; i < n; i++) position = position.plus(new Point(i, position.x & 7));
        return position.x * 31 + position.y;
    }

    static int swapped(int n) {
        Point a = new Point(0, 1);
        Point b = new Point(1, 1);
        for (int i = 0; i < n; i++) {
            Point next = a.plus(b);
            a = b;
            b = next;
        }
        return a.x ^ b.y;
    }

    static int nested(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Segment segment = new Segment(new Point(i, 1), new Point(sum, i));
            sum += segment.to.x - segment.from.x;
        }
        return sum;
    }

    static int cycle(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Cell a = new Cell();
            a.next = new Cell();
            a.next.next = a;
            a.value = i;
            sum += a.next.next.value;
        }
        return sum;
    }

    private static int total(int... values) {
        int sum = 0;
        for (int value : values) sum += value;
        return sum;
    }

    static int varargs(int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) sum ^= total(i, sum, 3);
        return sum;
    }

    static int boxes(int n) {
        Long sum = 0L;
        for (int i = 0; i < n; i++) {
            Integer box = i * 7;
            Double half = box / 2.0;
            sum += half.longValue();
        }
        return sum.intValue();
    }

    static int optional(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            sum += Optional.of(new Point(i, sum)).filter(p -> (p.x & 2) == 0).map(Point::y).orElse(3);
        }
        return sum;
    }

    static int lambda(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            int step = i;
            IntUnaryOperator add = x -> x + step;
            sum = add.applyAsInt(sum) ^ 5;
        }
        return sum;
    }

    static int area(Shape shape) { return shape.area(); }

    static int interfaceCall(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) sum += area(new Square(i));
        return sum;
    }

    static int rareEscape(int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            Point p = new Point(i, sum);
            if ((i & 255) == 0) kept = p;
            sum += p.x ^ p.y;
        }
        return sum;
    }

    static int escape(int n) {
        for (int i = 0; i < n; i++) kept = new Point(i, i);
        return n;
    }

    static void measure(String name, boolean osr, IntUnaryOperator workload) {
        for (int i = 0; !osr && i < 400; i++) workload.applyAsInt(300);
        long before = newvm.Vm.allocatedBytes();
        int result = workload.applyAsInt(ROUNDS);
        double bytes = (newvm.Vm.allocatedBytes() - before) / (double) ROUNDS;
        System.out.println("{\"name\":\"" + name + "\",\"result\":" + result + ",\"bytes\":" + bytes + "}");
    }

    public static void main(String[] args) {
        boolean osr = args[0].equals("osr");
        measure("vectors", osr, Workloads::vectors);
        measure("array", osr, Workloads::array);
        measure("locked", osr, Workloads::locked);
        measure("iterator", osr, Workloads::iterator);
        measure("merge", osr, Workloads::merge);
        measure("merge-with-null", osr, Workloads::mergeWithNull);
        measure("loop-carried", osr, Workloads::loopCarried);
        measure("swapped", osr, Workloads::swapped);
        measure("nested", osr, Workloads::nested);
        measure("cycle", osr, Workloads::cycle);
        measure("varargs", osr, Workloads::varargs);
        measure("boxes", osr, Workloads::boxes);
        measure("optional", osr, Workloads::optional);
        measure("lambda", osr, Workloads::lambda);
        measure("interface-call", osr, Workloads::interfaceCall);
        measure("rare-escape", osr, Workloads::rareEscape);
        measure("escape", osr, Workloads::escape);
    }
}
