package shop;

/** Methods to measure. A long[4] is 48 bytes. */
class Work {
    static int count;
    static Object kept;

    static long[] returned() { return new long[4]; }

    static void talks() { System.out.println("newvm-bench 1 2 3"); }

    static int fails() { throw new IllegalStateException("broken"); }

    private static int hidden() { return count; }

    static class 内部 {
        static double 计算() throws Exception { return count++ * 0.5; }
    }

    public static void main(String[] args) {
        for (int i = 0; i < 10_000 * args.length; i++) kept = new long[4];
    }
}
