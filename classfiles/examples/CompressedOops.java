// Compare the four bytes in the holder's field with the target's address. In a small heap they are the address itself.
// With -Xmx4G they are the address shifted right by 3; with -Xmx31G they also count from a base; and with -Xmx32G the
// field takes eight bytes, unless -XX:ObjectAlignmentInBytes=16 doubles the reach.
// Run: newvm trace -Xmx20M CompressedOops
public class CompressedOops {
    static class Holder {
        final Object target;

        Holder(Object target) {
            this.target = target;
        }
    }

    public static void main(String[] args) {
        Object target = new Object();
        Holder holder = new Holder(target);
    }
}
