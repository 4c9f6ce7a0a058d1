// Arrays, nested creations and creations that fail.
public class Shapes {
    static class Inner {}

    static class Outer {
        static final Inner SHARED = new Inner();
        Inner inner;

        Outer(Inner inner) {
            this.inner = inner;
        }
    }

    static class Refuses {
        int half = 1;

        Refuses() {
            throw new IllegalStateException();
        }
    }

    static class Busy {
        int count;

        Busy() {
            for (int i = 0; i < 5000; i++) count = i;
        }
    }

    public static void main(String[] args) {
        Outer outer = new Outer(new Inner());
        short[] shorts = {7, -2};
        String[] strings = new String[100];
        long[][] grid = new long[2][3];
        try {
            new Refuses();
        } catch (IllegalStateException expected) {
            System.out.println("refused");
        }
        try {
            int[] impossible = new int[args.length - 1];
        } catch (NegativeArraySizeException expected) {
            System.out.println("negative");
        }
        new Busy();
        System.exit(3);
    }
}
