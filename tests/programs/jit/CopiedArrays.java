// flags: -Xmx32m -Xmn2m -XX:MaxTenuringThreshold=1
// also: -XX:CompileThreshold=100 --stress=gc
// also: -XX:-UseCompressedOops
// Compiled clones and copies keep their elements alive across collections, and fail as the interpreter's do.
import java.util.Arrays;

public class CopiedArrays {
    enum Suit { CLUBS, HEARTS, SPADES }

    static final Object[] OLD = new Object[1000];

    static void copy(Object from, int start, Object to, int at, int length) {
        System.arraycopy(from, start, to, at, length);
    }

    static int[] twin(int[] original) { return original.clone(); }

    public static void main(String[] args) {
        System.gc();
        long sum = 0;
        for (int i = 0; i < 60000; i++) {
            Object[] young = {new int[] {i}, new int[] {-i}, null};
            copy(young, 0, OLD, i * 7 % 998, i % 4 % 3);
            if (OLD[i % 1000] instanceof int[] kept) sum += kept[0];
            int[] numbers = twin(new int[i & 7]);
            Object[] longer = Arrays.copyOf(young.clone(), 2 + (i & 3));
            sum += numbers.length + ((int[]) longer[1])[0] + Suit.values()[i % 3].ordinal();
        }
        System.out.println(sum);

        Object[][] attempts = {{new Object[] {"a", 1}, new String[2]}, {new int[2], new Object[2]}, {"text", OLD},
                               {new String[] {"a", "b"}, new CharSequence[2]}, {new String[1], OLD}, {null, OLD}};
        for (Object[] pair : attempts) {
            try {
                copy(pair[0], 0, pair[1], 0, 2);
                System.out.println("copied " + ((Object[]) pair[1])[1]);
            } catch (RuntimeException error) {
                System.out.println(error.getClass().getName());
            }
        }
    }
}
