import java.util.ArrayList;
import java.util.List;

/** Keeps making its compiled code wrong, on two threads and among collections, and prints a checksum. */
public class Restless {
    static class Step {
        long next(long x) { return x * 31 + 7; }
    }

    static class First extends Step {
        @Override long next(long x) { return x ^ x >>> 7; }
    }

    static class Second extends Step {
        @Override long next(long x) { return x - 1; }
    }

    static Step step(int phase) {
        return phase < 2 ? new Step() : phase < 4 ? Later.first() : Later.second();
    }

    /** Apart, so that verifying Restless does not load the subclasses. */
    static class Later {
        static Step first() { return new First(); }
        static Step second() { return new Second(); }
    }

    static long work(int phase) {
        List<long[]> kept = new ArrayList<>();
        long x = phase;
        for (int i = 0; i < 20_000; i++) {
            x = step(phase).next(x);
            if (phase == 1 && i % 1000 == 999) x += Long.toString(x).length();
            if (phase == 3 && i > 15_000) x += kept.get(0)[0];
            kept.add(new long[] {x});
            if (kept.size() > 100) kept.subList(1, 100).clear();
        }
        return x;
    }

    static long phases() {
        long sum = 0;
        for (int phase = 0; phase < 6; phase++) sum += work(phase);
        return sum;
    }

    public static void main(String[] args) throws InterruptedException {
        long[] other = new long[1];
        Thread thread = new Thread(() -> other[0] = phases());
        thread.start();
        long own = phases();
        thread.join();
        System.out.println(own + " " + other[0]);
    }
}
