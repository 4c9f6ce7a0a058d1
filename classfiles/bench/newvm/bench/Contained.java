package newvm.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import newvm.bench.Things.*;

/** The group "local": no object outlives its round of the loop, so a compiler need not allocate any. */
final class Contained {
    private static final List<Integer> LIST = new ArrayList<>(List.of(0, 1000, 2000, 3000));

    private Contained() {}

    static long vectors(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Point p = new Point(i, sum);
            sum ^= p.plus(new Point(3, i)).dot(p);
        }
        return sum;
    }

    static long array(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            int[] a = {i, sum, i >> 2};
            sum = a[0] * a[2] + (a[1] ^ a.length);
        }
        return sum;
    }

    private static final class Counter {
        int value;
        synchronized void add(int amount) { value += amount; }
    }

    static long locked(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Counter counter = new Counter();
            counter.add(i);
            counter.add(sum >> 1);
            sum ^= counter.value;
        }
        return sum;
    }

    static long iterator(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            for (int value : LIST) sum += value ^ i;
        }
        return sum;
    }

    static long records(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) sum += new Span(new Pair(i, sum), new Pair(i + 7, i >> 2)).length();
        return sum;
    }

    private record Order(int item, int count, long price) {
        long total() { return count * price + item; }
    }

    private static final class OrderBuilder {
        private int item, count = 1;
        private long price;
        OrderBuilder item(int value) { item = value; return this; }
        OrderBuilder count(int value) { count = value; return this; }
        OrderBuilder price(long value) { price = value; return this; }
        Order build() { return new Order(item, count, price); }
    }

    static long builder(int n) {
        long sum = 1;
        for (int i = 0; i < n; i++) sum ^= new OrderBuilder().item(i).count(i & 7).price(sum & 1023).build().total();
        return sum;
    }

    private static <T extends Number> long rounded(T number) { return number.longValue(); }

    static long boxes(int n) {
        long sum = 1;
        for (int i = 0; i < n; i++) sum += rounded(i * 0.5) ^ rounded((sum & 0xffff) + 1024);
        return sum;
    }

    static long optional(int n) {
        Point origin = new Point(0, 0);
        int sum = 1;
        for (int i = 0; i < n; i++) {
            Point turned = Optional.of(new Point(i, sum)).map(p -> new Point(p.y, -p.x)).orElse(origin);
            sum = turned.x * 3 + turned.y;
        }
        return sum;
    }

    private static int twice(IntUnaryOperator step, int value) { return step.applyAsInt(step.applyAsInt(value)); }

    static long lambda(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            int offset = i;
            sum = twice(value -> (value >> 1) + offset, sum);
        }
        return sum;
    }

    static long nestedArrays(int n) {
        int sum = 1;
        for (int i = 0; i < n; i++) {
            int[][] m = {{i, 2}, {sum, i >> 2}};
            sum = m[0][0] * m[1][1] - m[0][1] * m[1][0];
        }
        return sum;
    }
}
