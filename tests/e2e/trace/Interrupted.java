import sun.misc.Signal;

// Gets a Ctrl-C while it is creating objects.
public class Interrupted {
    public static void main(String[] args) throws InterruptedException {
        for (int i = 0; ; i++) {
            new Object();
            if (i == 3) Signal.raise(new Signal("INT"));
            Thread.sleep(1);
        }
    }
}
