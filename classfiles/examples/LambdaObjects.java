// A lambda is an object of a class that the VM writes at the first use. Watch the two rounds: the lambda that captures
// `round` is an ordinary `new` each time, with the value in a field; the one that captures nothing is made only once.
// Run: newvm trace LambdaObjects
import java.util.function.IntSupplier;

public class LambdaObjects {
    public static void main(String[] args) {
        for (int i = 0; i < 2; i++) {
            int round = i;
            IntSupplier constant = () -> 42;
            IntSupplier capturing = () -> round;
            System.out.println(constant.getAsInt() + capturing.getAsInt());
        }
    }
}
