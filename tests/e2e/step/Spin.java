// Never ends by itself.
public class Spin {
    public static void main(String[] args) {
        System.out.println("spinning");
        for (long rounds = 0; ; rounds++) {}
    }
}
