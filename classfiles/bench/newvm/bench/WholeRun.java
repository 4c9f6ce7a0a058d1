package newvm.bench;

import java.io.PrintStream;
import java.lang.reflect.Method;
import java.util.Arrays;

/** Runs a program on HotSpot, and prints what it allocated from `main` on as newvm's --stats would. */
public final class WholeRun {
    private static long start;

    private WholeRun() {}

    public static void main(String[] args) throws ReflectiveOperationException {
        Method main = Class.forName(args[0], false, WholeRun.class.getClassLoader()).getMethod("main", String[].class);
        main.setAccessible(true);
        Object[] arguments = {Arrays.copyOfRange(args, 1, args.length)};
        PrintStream report = System.out;
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            long bytes = Meter.allocatedBytes() - start;
            report.println("{\"allocated_bytes\":" + bytes + "}");
        }));
        start = Meter.allocatedBytes();
        main.invoke(null, arguments);
    }
}
