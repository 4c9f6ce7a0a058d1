// Three objects that HotSpot's C2 allocates every time: one that escapes now and then, one of two that meet, and one
// that a loop carries. Watch the bytes per round, then add -XX:-DoEscapeAnalysis.
// Run: newvm explain PartialEscape
import java.util.function.IntUnaryOperator;

public class PartialEscape {
    static Point sample;

    record Point(int x, int y) {}

    static int rareEscape(int rounds) {
        int sum = 0;
        for (int i = 0; i < rounds; i++) {
            Point p = new Point(i, sum);
            if (i % 100 == 0) sample = p;
            sum += p.x ^ p.y;
        }
        return sum;
    }

    static int merge(int rounds) {
        int sum = 0;
        for (int i = 0; i < rounds; i++) {
            Point p = i % 2 == 0 ? new Point(i, 1) : new Point(2, i);
            sum += p.x ^ p.y;
        }
        return sum;
    }

    static int loopCarried(int rounds) {
        Point p = new Point(0, 1);
        for (int i = 0; i < rounds; i++) p = new Point(p.y, p.x + p.y);
        return p.x;
    }

    static void measure(String name, IntUnaryOperator work) {
        for (int i = 0; i < 20_000; i++) work.applyAsInt(100);
        long before = newvm.Vm.allocatedBytes();
        work.applyAsInt(1_000_000);
        long bytes = newvm.Vm.allocatedBytes() - before;
        System.out.println(name + ": " + bytes / 10_000 / 100.0 + " bytes a round");
    }

    public static void main(String[] args) {
        measure("rare escape", PartialEscape::rareEscape);
        measure("merge", PartialEscape::merge);
        measure("loop-carried", PartialEscape::loopCarried);
    }
}
