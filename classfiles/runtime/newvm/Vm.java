package newvm;

/** What a program may ask newvm about itself. */
public final class Vm {
    private Vm() {}

    /** The bytes of the objects that all threads have allocated since {@code main} began, without TLAB waste. */
    public static native long allocatedBytes();
}
