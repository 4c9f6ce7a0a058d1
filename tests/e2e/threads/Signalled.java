import sun.misc.Signal;

/** Sends itself a signal while one thread allocates and main spins. With a second argument, it handles the signal. */
public class Signalled {
    static volatile Object latest;
    static volatile boolean handled;

    public static void main(String[] args) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        Thread allocator = new Thread(() -> {
            while (true) latest = new Signalled();
        });
        allocator.setDaemon(true);
        allocator.start();
        while (latest == null) Thread.yield();

        Signal signal = new Signal(args[0]);
        if (args.length > 1) {
            Signal.handle(signal, received -> {
                System.out.println(Thread.currentThread().getName());
                handled = true;
            });
        }
        Signal.raise(signal);
        while (!handled) Thread.onSpinWait();
    }
}
