// Loops of every direction and test, whose checks the JIT moves out, then run past their bounds and round the int range.
// also: -XX:CompileThreshold=100
public class CountedLoops {
    interface Walk {
        int over(int[] data, int from, int to, int offset);
    }

    static int rounds;

    static int upTo(int[] data, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i <= to; i++, rounds++) sum += data[i + offset];
        return sum;
    }

    static int until(int[] data, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i != to; i++, rounds++) sum += data[i + offset];
        return sum;
    }

    static int down(int[] data, int from, int to, int offset) {
        int sum = 0;
        for (int i = to; i >= from; i--, rounds++) sum += data[i + offset];
        return sum;
    }

    static int downByThree(int[] data, int from, int to, int offset) {
        int sum = 0;
        for (int i = to; i > from; i -= 3, rounds++) sum += data[i + offset];
        return sum;
    }

    static int ownChecks(int[] data, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i < to; i += 2, rounds++) {
            if (i + offset < 0) return -sum;
            if (i + offset >= data.length) return ~sum;
            sum += i;
        }
        return sum;
    }

    // Each case has a copy of the class, for a loop whose checks have failed once is compiled without moving them.
    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            run(Integer.parseInt(args[0]), Integer.parseInt(args[1]), Integer.parseInt(args[2]));
            return;
        }
        int least = Integer.MIN_VALUE, most = Integer.MAX_VALUE;
        int[][] cases = {{0, 16, 0}, {-1, 9, 0}, {0, 15, 1}, {9, 3, 0}, {most - 6, most, 6 - most},
                         {least, least + 7, least}, {least + 1, least + 8, least}, {0, 9, most}};
        java.net.URL[] path = {CountedLoops.class.getProtectionDomain().getCodeSource().getLocation()};
        for (int[] each : cases) {
            String[] words = {"" + each[0], "" + each[1], "" + each[2]};
            new java.net.URLClassLoader(path, null).loadClass("CountedLoops").getMethod("main", String[].class)
                    .invoke(null, (Object) words);
        }
    }

    static void run(int from, int to, int offset) {
        int[] data = new int[16];
        for (int i = 0; i < data.length; i++) data[i] = i * i + 1;
        Walk[] walks = {CountedLoops::upTo, CountedLoops::until, CountedLoops::down, CountedLoops::downByThree,
                        CountedLoops::ownChecks};
        for (Walk walk : walks) {
            for (int i = 0; i < 3000; i++) walk.over(data, 1, 13, i & 1);
            rounds = 0;
            try {
                System.out.print(walk.over(data, from, to, offset));
            } catch (ArrayIndexOutOfBoundsException error) {
                System.out.print("outside");
            }
            System.out.print(" after " + rounds + "; ");
        }
        System.out.println();
    }
}
