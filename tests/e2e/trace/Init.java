// Reading an inherited static field initialises only the class that declares it.
public class Init {
    static class Sup {
        static int s = 1;
    }

    static class Sub extends Sup {
        static int t = 2;
    }

    public static void main(String[] args) {
        System.out.println(Sub.s);
    }
}
