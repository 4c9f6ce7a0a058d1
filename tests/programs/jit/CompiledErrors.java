// Compiled code runs out of stack and of heap, with virtual objects and elided locks in its frames, and goes on.
// flags: -XX:CompileThreshold=200 -Xmx8m -Xss400k
public class CompiledErrors {
    static final Object LOCK = new Object();
    static Link chain;
    static int entered;
    static int left;

    record Link(Link next, long[] load) {}

    static class Tally { int count; }

    static int descend(int depth) {
        Tally tally = new Tally();
        tally.count = depth;
        synchronized (tally) {
            synchronized (LOCK) {
                entered++;
                try {
                    return depth == 0 ? 0 : descend(depth - 1) + 1;
                } finally {
                    if (tally.count == depth) left++;
                }
            }
        }
    }

    static void grow(int links) {
        for (int i = 0; i < links; i++) chain = new Link(chain, new long[8]);
    }

    static boolean survives(int links) {
        Tally tally = new Tally();
        try {
            synchronized (LOCK) {
                tally.count = links;
                grow(links);
            }
            return true;
        } catch (OutOfMemoryError e) {
            return tally.count != links;
        } finally {
            chain = null;
        }
    }

    static int length(int length) {
        return new long[length].length;
    }

    public static void main(String[] args) {
        for (int round = 0; round < 3; round++) {
            for (int i = 0; i < 500; i++) {
                descend(3);
                survives(3);
                length(i);
            }
            try {
                descend(-1);
            } catch (StackOverflowError e) {
                System.out.println("overflow, balanced " + (entered == left) + ", locked " + Thread.holdsLock(LOCK));
            }
            System.out.println("survives " + survives(Integer.MAX_VALUE) + ", locked " + Thread.holdsLock(LOCK));
            try {
                chain = new Link(null, new long[Integer.MAX_VALUE - round * 100]);
            } catch (OutOfMemoryError e) {
                System.out.println(e.getMessage());
            }
        }
    }
}
