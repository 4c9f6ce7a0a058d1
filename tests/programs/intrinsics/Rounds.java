import java.util.TreeSet;

/** Runs a case until it is compiled for what is usual, and then with rare inputs too. */
final class Rounds {
    interface Case {
        /** `odd` is 0 at first, and at the end goes through 0 to 7. */
        long run(int i, int odd) throws Throwable;
    }

    private Rounds() {}

    static void check(String name, Case body) {
        long sum = 0;
        TreeSet<String> thrown = new TreeSet<>();
        for (int i = 0; i < 16_000; i++) {
            try {
                sum = sum * 31 + body.run(i, i < 12_000 || i % 4 != 0 ? 0 : i / 4 % 8);
            } catch (Throwable e) {
                sum++;
                thrown.add(e.getClass().getSimpleName());
            }
        }
        System.out.println(name + " " + sum + " " + thrown);
    }
}
