import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.security.*;
import java.util.*;
import java.util.concurrent.Callable;

public class Host {
    static void attempt(Callable<?> action) {
        try {
            System.out.println(action.call());
        } catch (Throwable thrown) {
            System.out.println(thrown.getClass().getSimpleName());
        }
    }

    static void truncated() throws IOException {
        RandomAccessFile file = new RandomAccessFile("mapped", "rw");
        MappedByteBuffer buffer = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, 100_000);
        for (int round = 0; round < 3; round++) {
            sum(buffer);
        }
        file.setLength(0);
        attempt(() -> sum(buffer));
        attempt(() -> buffer.putLong(50_000, 1));
        attempt(() -> buffer.get(50_000, new byte[1000]));
        attempt(() -> buffer.put(50_000, new byte[1000]));
        attempt(() -> buffer.asIntBuffer().get(new int[1000]));
        attempt(buffer::load);
        file.setLength(100_000);
        attempt(() -> buffer.put(50_000, (byte) 7).get(50_000));
    }

    static long sum(ByteBuffer buffer) {
        long sum = 0;
        for (int i = 0; i < buffer.limit(); i += 8) {
            sum += buffer.get(i);
        }
        return sum;
    }

    /** Ends the call from outside, once the thread has had time to get into it. */
    static void blocked(Channel channel, boolean close, Callable<?> call) throws Exception {
        Thread thread = new Thread(() -> attempt(call));
        thread.start();
        Thread.sleep(100);
        if (close) {
            channel.close();
        } else {
            thread.interrupt();
        }
        thread.join();
    }

    static void channels() throws Exception {
        FileChannel first = new RandomAccessFile("fifo", "rw").getChannel();
        blocked(first, false, () -> first.read(ByteBuffer.allocate(1)));
        FileChannel second = new RandomAccessFile("fifo", "rw").getChannel();
        blocked(second, true, () -> second.read(new ByteBuffer[] {ByteBuffer.allocate(1)}) + second.size());
        FileChannel third = new RandomAccessFile("fifo", "rw").getChannel();
        blocked(third, false, () -> {
            while (true) {
                third.write(ByteBuffer.allocate(4096));
            }
        });
        Pipe pipe = Pipe.open();
        pipe.sink().write(ByteBuffer.allocate(3));
        attempt(() -> pipe.source().read(ByteBuffer.allocate(8)));
        blocked(pipe.source(), false, () -> pipe.source().read(ByteBuffer.allocate(1)));
    }

    @SuppressWarnings("removal")
    public static class NoExit extends SecurityManager {
        @Override
        public void checkExit(int status) {
            throw new SecurityException();
        }

        @Override
        public void checkPermission(Permission permission) {
            if (permission.getName().equals("setSecurityManager")) {
                throw new SecurityException();
            }
        }
    }

    @SuppressWarnings("removal")
    static void managed(String which) {
        if (!which.equals("given")) {
            System.setSecurityManager(which.equals("own") ? new NoExit() : new SecurityManager());
        }
        attempt(() -> {
            System.setSecurityManager(null);
            return "removed";
        });
        attempt(() -> {
            System.exit(0);
            return null;
        });
    }

    public static class Loader extends ClassLoader {
        public Loader(ClassLoader parent) {
            super(parent);
        }
    }

    static void assertions(boolean byLoader) throws ClassNotFoundException {
        if (byLoader) {
            Host.class.getClassLoader().setClassAssertionStatus("unrelated", true);
        }
        for (String name : List.of("Host", "Host$Loader", "demo.Near", "demo.deep.Far", "java.util.BitSet")) {
            System.out.print(Class.forName(name).desiredAssertionStatus() ? "+" : "-");
        }
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "wait" -> {
                System.out.println("ready");
                System.in.read();
                System.out.println("alive");
            }
            case "files" -> {
                List<InputStream> open = new ArrayList<>();
                while (open.size() < 200) {
                    open.add(new FileInputStream("/dev/null"));
                }
                System.out.println(open.size());
            }
            case "large" -> attempt(() -> {
                new FileOutputStream("large").write(new byte[100_000]);
                return "written";
            });
            case "unsafe" -> {
                var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
                field.setAccessible(true);
                System.out.println(((sun.misc.Unsafe) field.get(null)).arrayIndexScale(int[].class));
            }
            case "truncated" -> truncated();
            case "channels" -> channels();
            case "manager" -> managed(args[1]);
            case "loader" -> System.out.println(ClassLoader.getSystemClassLoader().getClass().getName() + " "
                + Thread.currentThread().getContextClassLoader().getClass().getName());
            case "assertions" -> assertions(args.length > 1);
            default -> System.out.println(System.getProperty(args[0]));
        }
    }
}
