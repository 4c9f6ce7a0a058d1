// The refill rule. An array that does not fit the TLAB is taken from shared eden while the TLAB still has more room
// than the waste limit. Once little is left, the rest is padded with a filler and the thread takes a new TLAB.
// Run: newvm trace -XX:TLABSize=64K --class=long[] TlabRefill
public class TlabRefill {
    public static void main(String[] args) {
        long[] takesTheFirstTlab = new long[1];
        long[] fits = new long[7000];
        long[] passesTheTlabBy = new long[2000];
        long[] nearlyFillsIt = new long[1100];
        long[] causesARefill = new long[2000];
    }
}
