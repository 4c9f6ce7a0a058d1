// The library's classes still initialise when their first use is in the handler of a StackOverflowError.
public class FirstUseOnFullStack {
    static boolean printed;

    static void descend() {
        try {
            descend();
        } catch (StackOverflowError error) {
            System.out.print("");
            new java.io.PrintStream(new java.io.ByteArrayOutputStream()).println("warm");
            printed = true;
        }
    }

    public static void main(String[] args) {
        descend();
        System.out.println("still works: " + printed);
    }
}
