// Stack traces and exceptions' messages name each inlined frame and its line, from the first throw to the last.
// flags: -XX:CompileThreshold=200 -XX:-OmitStackTraceInFastThrow
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.IntUnaryOperator;

public class InlinedTraces {
    record Holder(int[] values, Object thing) {}

    static int inner(Holder holder, int kind) {
        if (kind == 1) return holder.values[2];
        if (kind == 2) return 1 / holder.values[0];
        if (kind == 3) return ((String) holder.thing).length();
        if (kind == 4) throw new IllegalStateException("kind 4");
        if (kind == 5) return new int[-kind].length;
        return holder.values.length;
    }

    static synchronized int middle(int kind) {
        IntUnaryOperator lambda = k -> inner(new Holder(k == 6 ? null : new int[2], kind), k);
        return lambda.applyAsInt(kind);
    }

    static int outer(int kind) {
        return middle(kind) + 1;
    }

    public static void main(String[] args) {
        Set<String> seen = new LinkedHashSet<>();
        for (int i = 0; i < 8000; i++) {
            try {
                outer(i > 2000 && i % 10 == 0 ? i / 10 % 7 : 0);
            } catch (RuntimeException e) {
                seen.add(e + " " + Arrays.toString(e.getStackTrace()));
            }
        }
        seen.forEach(System.out::println);
        System.out.println(Thread.holdsLock(InlinedTraces.class));
    }
}
