import com.sun.management.HotSpotDiagnosticMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;

/** Makes a heap that ReadDump knows. It dumps that to the file it is given, or without one fills the heap. */
public class Dumped {
    static class Base {
        int inherited = -7;
    }

    static class Link extends Base {
        boolean z = true;
        byte b = -2;
        char c = '字';
        short s = -300;
        float f = 1.5f;
        long j = 1L << 40;
        double d = -2.25;
        long[] longs = {1, -1};
        Link next;
    }

    static class OnStack {}
    static class Garbage {}

    static Link[] heads = new Link[2];
    static long count = 1000;
    static Object garbage;
    static byte[] large = new byte[1 << 20];

    public static void main(String[] args) {
        for (int i = 0; i < count; i++) {
            Link link = new Link();
            link.next = heads[1];
            heads[1] = link;
        }
        large[large.length - 1] = 9;
        Object onStack = new OnStack();
        garbage = new Garbage();
        garbage = null;
        try {
            List<Object> filling = new ArrayList<>();
            while (args.length == 0) filling.add(new byte[1 << 20]);
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class).dumpHeap(args[0], true);
        } catch (IOException | OutOfMemoryError e) {
            System.out.println(e);
        }
        garbage = onStack;
    }
}
