// flags: -Xmn2m
// Objects are handed over through a plain field. A reader must never see one without its class, its length or its final
// fields. Volatile fields keep a store ahead of a later load, so Dekker's two threads never both miss the other.
public class Publication {
    static final class Pair {
        final int value;
        final int[] array;

        Pair(int value) {
            this.value = value;
            array = new int[] {value, -value};
        }
    }

    static Object shared = new Pair(1);
    static volatile boolean done;
    static volatile int first;
    static volatile int second;
    static final int ROUNDS = 100_000;

    static int publishRacily() throws InterruptedException {
        Thread writer = new Thread(() -> {
            for (int i = 1; i < ROUNDS; i++) shared = new Pair(i);
            done = true;
        });
        writer.start();
        int faults = 0;
        while (!done) {
            if (!(shared instanceof Pair pair) || pair.array.length != 2 || pair.value == 0 || pair.array[1] != -pair.value) faults++;
        }
        writer.join();
        return faults;
    }

    static int storeThenLoad() throws InterruptedException {
        int[] seenByFirst = new int[ROUNDS];
        int[] seenBySecond = new int[ROUNDS];
        Thread other = new Thread(() -> {
            for (int i = 1; i < ROUNDS; i++) {
                second = i;
                seenBySecond[i] = first;
            }
        });
        other.start();
        for (int i = 1; i < ROUNDS; i++) {
            first = i;
            seenByFirst[i] = second;
        }
        other.join();
        int faults = 0;
        for (int i = 1; i < ROUNDS; i++) {
            int missed = seenByFirst[i] + 1;
            if (missed < ROUNDS && seenBySecond[missed] < i) faults++;
        }
        return faults;
    }

    public static void main(String[] args) throws InterruptedException {
        System.out.println(publishRacily() + " " + storeThenLoad());
    }
}
