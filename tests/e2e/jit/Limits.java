import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/** No array here escapes. All but the first stay because the compiler goes no further. */
public class Limits {
    static String k = "k";

    static int hashed() { return Objects.hash(k); }
    static int longLoop() { return Objects.hash(k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k); }
    static int search(int i) { for (int v : new int[] {1, 2, i}) if (v == (i & 3)) return v; return 0; }
    static int iterated() { int n = 0; for (String s : List.of(k, k, k)) n += s.length(); return n; }
    static int buffer(int i) { return ByteBuffer.allocate(8).putInt(i).putInt(2).get(i & 7); }

    public static void main(String[] args) {
        int sum = 0;
        for (int i = 0; i < 2000; i++) sum += hashed() + longLoop() + search(i) + iterated() + buffer(i);
        System.out.println(sum);
    }
}
