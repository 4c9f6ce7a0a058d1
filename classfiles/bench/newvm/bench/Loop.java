package newvm.bench;

/** What is timed. */
public interface Loop {
    /** Does n operations, and returns a value that depends on all of them and is the same on every VM. */
    long run(int n) throws Throwable;
}
