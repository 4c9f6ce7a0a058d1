// also: -XX:CompileThreshold=100 --stress=deopt
// A box that compiled code has put off is the cache's own wherever its identity shows.
public class CachedBoxes {
    static Object kept;
    static boolean late;

    static int identities(int i) {
        Integer a = i, b = i;
        Long c = (long) i;
        Character d = (char) i;
        Short e = (short) i;
        return (a == b ? 1 : 0) + (c == Long.valueOf(i) ? 2 : 0) + (d == Character.valueOf((char) i) ? 4 : 0)
                + (e == Short.valueOf((short) i) ? 8 : 0);
    }

    static boolean afterDeoptimisation(long i) {
        Long box = i;
        Object[] holder = {box};
        if (late) return holder[0] == Long.valueOf(i);
        return box == 0;
    }

    @SuppressWarnings("synchronization")
    static boolean locked(int i) {
        Integer box = i;
        synchronized (box) {
            return Thread.holdsLock(Integer.valueOf(i));
        }
    }

    static boolean carried(int rounds) {
        Integer count = 0;
        for (int i = 0; i < rounds; i++) count += 1;
        kept = count;
        return kept == Integer.valueOf(rounds);
    }

    public static void main(String[] args) {
        int[] tally = new int[16];
        int held = 0, same = 0;
        for (int i = 0; i < 60000; i++) {
            tally[identities(i % 600 - 300)]++;
            afterDeoptimisation(i % 600 - 300);
            if (locked(i % 200)) held++;
            if (carried(i % 140)) same++;
        }
        System.out.println(java.util.Arrays.toString(tally) + " " + held + " " + same);
        late = true;
        for (long value : new long[] {127, 128, -128, -129, 1L << 32}) System.out.println(afterDeoptimisation(value));
    }
}
