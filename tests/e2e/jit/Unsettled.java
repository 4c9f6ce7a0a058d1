/** Breaks each kind of guess again and again. With an argument, goes on for that many rounds. */
public class Unsettled {
    static final Object[] THINGS = {"text", 1, 2L, new int[0], null, 'c', 1.5};

    static int step(int i, Object thing, int[] array) {
        int sum = 0;
        try {
            if (i % 500 == 1) sum += ((String) thing).length();
            if (i % 700 == 2) sum += array[i & 7];
            if (i % 900 == 3) sum += 100 / (i & 1);
            if (i % 300 == 4) sum += Integer.parseInt(i % 600 == 4 ? "x" : "1");
            sum += i > 1000 && thing != null ? thing.getClass().getName().length() : 1;
        } catch (RuntimeException e) {
            sum--;
        }
        return sum;
    }

    public static void main(String[] args) {
        int[] array = new int[3];
        long sum = 0;
        for (int i = 0, n = Integer.parseInt(args[0]); i < n; i++) sum += step(i, THINGS[i % THINGS.length], array);
        System.out.println(sum);
    }
}
