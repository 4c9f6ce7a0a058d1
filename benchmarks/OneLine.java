// For benchmarks/against-hotspot.
public class OneLine {
    public static void main(String[] args) {
        System.out.println("Hello, with " + args.length + " arguments");
    }
}
