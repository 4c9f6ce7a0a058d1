import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Random;

/** Strings and arrays of every length around the vectors' widths, with the odd character at every place. */
public class TextKernels {
    static final char[] ODD = {'b', '\0', '\u007f', '\u0080', '\u00e9', '\u0100', '\u6161', '\uff61'};
    static final Random RANDOM = new Random(7);
    static final long[] SUMS = new long[8];

    static void mix(int kind, long value) { SUMS[kind] = SUMS[kind] * 1_000_003 + value; }

    static void mix(int kind, byte[] bytes) {
        int sum = bytes.length;
        for (byte each : bytes) sum = sum * 33 + each;
        mix(kind, sum);
    }

    static char[] chars(int length) {
        char[] chars = new char[length];
        Arrays.fill(chars, 'a');
        for (int odd = RANDOM.nextInt(3); odd > 0 && length > 0; odd--) {
            chars[RANDOM.nextInt(length)] = ODD[RANDOM.nextInt(ODD.length)];
        }
        return chars;
    }

    static void compare(String a, String b) {
        mix(0, a.compareTo(b));
        mix(0, a.equals(b) ? 1 : 0);
        mix(1, a.hashCode());
    }

    static void search(String text, String part, int from) {
        char wanted = ODD[RANDOM.nextInt(ODD.length)];
        mix(2, text.indexOf(wanted));
        mix(2, text.indexOf(wanted, from));
        mix(3, text.indexOf(part));
        mix(3, text.indexOf(part, from));
    }

    static void encode(String text, char[] chars, Charset charset) {
        byte[] bytes = text.getBytes(charset);
        mix(4, bytes);
        mix(4, new String(bytes, charset).hashCode());
        mix(4, charset.encode(CharBuffer.wrap(chars)).hashCode());
    }

    static void convert(String text, int from, int to, int at) {
        char[] room = new char[80];
        try {
            text.getChars(from, to, room, at);
        } catch (IndexOutOfBoundsException e) {
            mix(5, -1);
        }
        mix(5, Arrays.hashCode(room));
        mix(5, new StringBuilder("\u4e2d").append(text).substring(1).compareTo(text));
    }

    static void arrays(char[] a, char[] b) {
        int[] x = new int[a.length], y = new int[b.length];
        for (int i = 0; i < a.length; i++) x[i] = a[i] << 16;
        for (int i = 0; i < b.length; i++) y[i] = b[i] << 16;
        byte[] p = new String(a).getBytes(UTF_8), q = new String(b).getBytes(UTF_8);
        mix(6, Arrays.mismatch(a, b) + 100 * Arrays.mismatch(x, y) + 10_000 * Arrays.mismatch(p, q));
        mix(6, Arrays.hashCode(x) + Arrays.hashCode(p));
    }

    static void multiply() {
        BigInteger x = new BigInteger(RANDOM.nextInt(300), RANDOM), y = new BigInteger(RANDOM.nextInt(300), RANDOM);
        mix(7, x.multiply(y).hashCode());
    }

    public static void main(String[] args) {
        Charset[] charsets = {UTF_8, ISO_8859_1, US_ASCII};
        for (int i = 0; i < 15_000; i++) {
            int length = RANDOM.nextInt(75);
            char[] a = chars(length), b = chars(RANDOM.nextBoolean() ? length : RANDOM.nextInt(75));
            String text = new String(a);
            compare(text, new String(b));
            search(text, new String(chars(RANDOM.nextInt(i % 8 == 0 ? 40 : 5))), RANDOM.nextInt(length + 4) - 2);
            encode(text, a, charsets[i % 3]);
            convert(text, RANDOM.nextInt(3), length, RANDOM.nextInt(9));
            arrays(a, b);
            multiply();
        }
        String[] names = {"compare", "hash", "find a char", "find text", "encode", "convert", "arrays", "multiply"};
        for (int i = 0; i < names.length; i++) System.out.println(names[i] + " " + SUMS[i]);
    }
}
