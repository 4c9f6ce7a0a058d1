// A class is initialised at the `new`, call or field access that first needs it, even where the object is never made.
// flags: -XX:CompileThreshold=200
public class InitialisedOnTime {
    static int round;
    static int step;

    static int announce(String name) {
        System.out.println(name + " in round " + round + " at step " + step);
        return round;
    }

    static class Unused { static { announce("Unused"); } }
    static class Called { static { announce("Called"); } static void nothing() {} }
    static class Read { static final int VALUE = announce("Read"); }
    static class OnlyAnElement { static { announce("OnlyAnElement"); } }
    static class Failing { static { if (announce("Failing") > 0) throw new IllegalStateException(); } }

    /** Gets hot while it is being initialised. */
    static class Busy {
        static int total;
        static { for (int i = 0; i < 5000; i++) total += new Busy().one(); }
        int one() { return 1; }
    }

    static int work(int i) {
        step = 1;
        if (i >= 3000) new Unused();
        step = 2;
        if (i >= 3500) Called.nothing();
        step = 3;
        int sum = i >= 4000 ? Read.VALUE : new OnlyAnElement[1].length;
        step = 4;
        if (i >= 4500) sum += Busy.total;
        try {
            if (i >= 5000) new Failing();
        } catch (ExceptionInInitializerError e) {
            sum += 1_000_000;
        } catch (NoClassDefFoundError e) {
            sum--;
        }
        return sum;
    }

    public static void main(String[] args) {
        long sum = 0;
        for (round = 0; round < 6000; round++) sum += work(round);
        System.out.println(sum);
    }
}
