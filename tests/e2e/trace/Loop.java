// As many objects from one site as the argument says, and then one from another.
public class Loop {
    static class Pair {
        int x, y;
    }

    static Object kept;

    public static void main(String[] args) {
        int count = Integer.parseInt(args[0]);
        System.out.println("before");
        for (int i = 0; i < count; i++) kept = new Pair();
        System.out.println("between");
        kept = new long[5];
    }
}
