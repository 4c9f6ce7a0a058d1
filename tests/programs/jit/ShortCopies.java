// flags: -XX:CompileThreshold=100
// Copies of every short size, constant or not, that overlap in either direction and must touch no byte beside them.
import java.util.Arrays;

public class ShortCopies {
    static void variable(byte[] a, int from, int to, int n) { System.arraycopy(a, from, a, to, n); }

    static void constant(byte[] a, int from, int to, int which) {
        switch (which) {
            case 0 -> System.arraycopy(a, from, a, to, 1);
            case 1 -> System.arraycopy(a, from, a, to, 2);
            case 2 -> System.arraycopy(a, from, a, to, 3);
            case 3 -> System.arraycopy(a, from, a, to, 7);
            case 4 -> System.arraycopy(a, from, a, to, 8);
            case 5 -> System.arraycopy(a, from, a, to, 17);
            case 6 -> System.arraycopy(a, from, a, to, 32);
            default -> System.arraycopy(a, from, a, to, 33);
        }
    }

    public static void main(String[] args) {
        long varied = 0, fixed = 0;
        byte[] counting = new byte[48];
        for (int i = 0; i < counting.length; i++) counting[i] = (byte) i;
        for (int i = 0; i < 2000; i++) {
            byte[] a = counting.clone(), b = counting.clone();
            variable(a, i % 3, i % 5, i % 37);
            constant(b, i % 3, i % 5, i % 8);
            varied = varied * 31 + Arrays.hashCode(a);
            fixed = fixed * 31 + Arrays.hashCode(b);
        }
        System.out.println(varied + " " + fixed);
    }
}
