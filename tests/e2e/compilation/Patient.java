import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Goes round one loop until compiled code has taken it over, then says whether the process has a compiler thread. */
public class Patient {
    record Pair(long first, long second) {}

    static long sum;

    static void waitForCompiledCode() {
        for (long before = -1, i = 0; ; i++) {
            sum += new Pair(i, sum).first();
            if (i % 100 != 0) continue;
            long now = newvm.Vm.allocatedBytes();
            if (now == before) return;
            before = now;
        }
    }

    public static void main(String[] args) throws IOException {
        waitForCompiledCode();
        boolean found = false;
        try (Stream<Path> threads = Files.list(Path.of("/proc/self/task"))) {
            for (Path thread : threads.toList()) found |= Files.readString(thread.resolve("comm")).contains("compiler");
        }
        System.out.println(found ? "in the background" : "at once");
    }
}
