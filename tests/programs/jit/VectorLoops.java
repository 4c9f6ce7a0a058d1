// also: -XX:CompileThreshold=100 --hotspot=25 -XX:+UseCompactObjectHeaders
// also: -XX:CompileThreshold=100 --access=handles
// flags: -XX:CompileThreshold=100 -Xmn1m
import java.util.Arrays;

/** Loops that are done several rounds at a time, with every length of remainder, and with arrays that overlap. */
public class VectorLoops {
    static int sum(int[] a) { int s = 7; for (int x : a) s += x; return s; }
    static long longSum(int[] a) { long s = -1; for (int x : a) s -= x; return s; }
    static long dot(int[] a, long[] b) { long s = 0; for (int i = 0; i < a.length; i++) s += a[i] * b[i]; return s; }
    static int extremes(int[] a) {
        int low = 5, high = -5, all = -1, any = 0, odd = 3;
        for (int x : a) { low = Math.min(low, x); high = Math.max(high, x); all &= x | 0x7ff0; any |= x; odd ^= x; }
        return low + high * 3 + all * 5 + any * 7 + odd;
    }
    static int narrowSum(byte[] b, char[] c, short[] s) {
        int sum = 0;
        for (int i = 0; i < b.length; i++) sum = sum + b[i] + (c[i] >>> 3) - s[i];
        return sum;
    }
    static int prefixes(int[] a, int[] out) { int s = 0; for (int i = 0; i < a.length; i++) out[i] = s += a[i]; return s; }
    static float floatSum(float[] f) { float s = 0; for (float x : f) s += x; return s; }

    static void mix(int[] a, int[] b, int k) { for (int i = 0; i < a.length; i++) a[i] = (-b[i] * k >> 35) + (i << 2) ^ a[i]; }
    static void shifted(int[] to, int[] from, int by, int n) { for (int i = 0; i < n; i++) to[by + i] = from[i] + 1; }
    static void down(int[] a) { for (int i = 0; i < a.length - 1; i++) a[i] = a[i + 1] * 3; }
    static void up(int[] a) { for (int i = 0; i < a.length - 1; i++) a[i + 1] = a[i] * 3 + 1; }
    static void scaled(int[] a, int[] by, int k) { for (int i = 0; i < a.length; i++) a[i] += by[k]; }
    static void longs(long[] a, int from) { for (int i = from; i <= a.length - 1; i++) a[i] = (a[i] >>> 7) * 0x123456789L - i; }
    static void bytes(byte[] a, byte[] b, int k) { for (int i = 0; i != a.length; i++) a[i] = (byte) (a[i] + (b[i] ^ k)); }
    static void halved(byte[] a) { for (int i = 0; i < a.length; i++) a[i] = (byte) ((a[i] & 255) >> 1); }
    static void chars(char[] c, short[] s) { for (int i = 0; i < c.length; i++) s[i] = (short) (c[i] * 77 + (s[i] << 3)); }
    static void cut(int[] a, byte[] b, char[] c) { for (int i = 0; i < a.length; i++) { b[i] = (byte) a[i]; c[i] = (char) (a[i] >> 4); } }
    static void floats(float[] f, int[] a, float k) { for (int i = 0; i < f.length; i++) f[i] = -f[i] / k + a[i]; }
    static void doubles(double[] d, int[] a) { for (int i = 0; i < d.length; i++) d[i] = Math.sqrt(Math.abs(d[i] - a[i])) * 1.5; }

    static void backwards(int[] a) { for (int i = a.length - 1; i > 0; i--) a[i] = a[i - 1] * 3 + i; }
    static void smeared(int[] a) { for (int i = a.length - 1; i > 0; i--) a[i - 1] += a[i]; }
    static void signed(long[] a) { for (int i = a.length - 1; i >= 0; i--) a[i] = (a[i] >> 9) - i; }
    static int chosen(int[] a, int[] b) {
        int most = 0, above = 0;
        for (int x : a) if (x > most) most = x;
        for (int i = 0; i < a.length; i++) if (a[i] >= b[i]) above++;
        for (int i = 0; i < a.length; i++) b[i] = (a[i] & 1) != 0 ? b[i] : a[i] < 0 ? -a[i] : 7;
        return most + above;
    }
    static int[] fresh(int[] a, int n) { int[] b = new int[n]; for (int i = 0; i < n; i++) b[i] = ~a[i]; return b; }
    static byte[] gapped(int n) { byte[] b = new byte[n]; for (int i = 1; i < n; i++) b[i] = 1; return b; }
    static int[] added(int[] a) { int[] b = new int[a.length]; for (int i = 0; i < b.length; i++) b[i] += a[i]; return b; }
    static int mirrored(int[] a, int n) { int s = 0; for (int i = 0; i < n; i += 2) s = s * 31 + a[n - 1 - i] - a[i + 1]; return s; }

    public static void main(String[] args) {
        long[] results = new long[10];
        for (int round = 0; round < 170; round++) {
            int n = round < 10 ? 300 : 171 - round;
            int[] a = new int[n], b = new int[n];
            long[] j = new long[n];
            byte[] x = new byte[n], y = new byte[n];
            char[] c = new char[n];
            short[] s = new short[n];
            float[] f = new float[n];
            double[] d = new double[n];
            for (int i = 0; i < n; i++) a[i] = (i + round) * 0x9e3779b9;
            cut(a, y, c);
            mix(b, a, round * 0x01010101);
            longs(j, round & 1);
            longs(j, 0);
            bytes(x, y, round);
            bytes(x, x, 0x5a);
            halved(y);
            chars(c, s);
            chars(c, s);
            floats(f, a, 3);
            floats(f, b, -0.7f);
            doubles(d, a);
            doubles(d, b);
            results[0] = results[0] * 31 + sum(a) + longSum(b) + dot(a, j) + extremes(b);
            results[1] = results[1] * 31 + narrowSum(x, c, s) + Float.floatToIntBits(floatSum(f));
            results[2] = results[2] * 31 + Arrays.hashCode(x) + Arrays.hashCode(y) + Arrays.hashCode(s);
            results[3] = results[3] * 31 + Arrays.hashCode(f) + Arrays.hashCode(d) + Arrays.hashCode(j);
            shifted(a, round % 3 == 0 ? a : b, round & 1, n - 1);
            scaled(b, round % 2 == 0 ? a : b, n / 2);
            results[4] = results[4] * 31 + Arrays.hashCode(a) + Arrays.hashCode(b);
            down(a);
            up(b);
            results[5] = results[5] * 31 + Arrays.hashCode(a) + Arrays.hashCode(b);
            results[6] = results[6] * 31 + prefixes(a, b) + Arrays.hashCode(b);
            backwards(a);
            smeared(b);
            signed(j);
            results[8] = results[8] * 31 + chosen(a, b) + Arrays.hashCode(b) + Arrays.hashCode(j) + mirrored(a, n & ~1);
            results[9] = results[9] * 31 + Arrays.hashCode(fresh(a, n)) + Arrays.hashCode(gapped(n)) + Arrays.hashCode(added(b));
        }
        int[] tooShort = new int[100];
        try {
            shifted(tooShort, new int[200], 1, 200);
        } catch (ArrayIndexOutOfBoundsException e) {
            results[7] = sum(tooShort);
        }
        for (long result : results) System.out.println(result);
    }
}
