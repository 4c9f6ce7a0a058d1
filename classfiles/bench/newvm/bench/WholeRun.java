package newvm.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Runs a program on HotSpot, and writes what it allocated from `main` on as newvm's --stats would. */
public final class WholeRun {
    private static long start;

    private WholeRun() {}

    public static void main(String[] args) throws ReflectiveOperationException {
        Method main = Class.forName(args[0], false, WholeRun.class.getClassLoader()).getMethod("main", String[].class);
        main.setAccessible(true);
        Object[] arguments = {Arrays.copyOfRange(args, 1, args.length)};
        Path report = Path.of(System.getProperty("newvm.bench.counts"));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            long bytes = Meter.allocatedBytes() - start;
            try {
                Files.writeString(report, "{\"allocated_bytes\":" + bytes + "}");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
        start = Meter.allocatedBytes();
        main.invoke(null, arguments);
    }
}
