// Prints what its first argument names.
import java.io.*;
import java.nio.file.*;
import java.util.*;

public class Surroundings {
    enum Side { LEFT }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "copy" -> {
                Files.writeString(Path.of(args[1]), new Scanner(System.in).nextLine());
                System.out.println(new BufferedReader(new FileReader(args[1])).readLine() + " " + new File(".").list()[0]);
            }
            case "settings" -> System.out.println(System.getenv("GREETING") + " " + System.getProperty("名") + " "
                    + Locale.getDefault() + " " + TimeZone.getDefault().getID() + String.format(" %.1f", 1.5));
            case "bytes" -> {
                newvm.Vm.allocatedBytes();
                long before = newvm.Vm.allocatedBytes();
                long[] array = new long[1000];
                long after = newvm.Vm.allocatedBytes();
                System.out.println(after - before + " " + array.length);
            }
            case "plain" -> {
                assert args.length == 1;
                java.lang.reflect.Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
                field.setAccessible(true);
                field.get(null);
                Thread thread = new Thread(() -> new Throwable(Side.valueOf("LEFT").name()).printStackTrace());
                thread.start();
                thread.join();
            }
            case "module" -> System.out.println(String.class.getModule());
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
