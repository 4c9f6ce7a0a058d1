import org.openjdk.jol.info.ClassLayout;
import org.openjdk.jol.vm.VM;

public class Headers {
    static long one, two;

    public static void main(String[] args) {
        if (args.length > 0) {
            for (Object hiding : new Object[] {Headers.class, new ClassLoader(null) {}}) {
                System.out.print(ClassLayout.parseInstance(hiding).toPrintable());
            }
            System.out.print(ClassLayout.parseClass(Class.class).toPrintable());
            return;
        }
        Object object = new Object();
        System.out.printf("%s0x%08x%n", VM.current().details(), object.hashCode());
        System.out.print(ClassLayout.parseInstance(object).toPrintable());
        synchronized (object) {
            System.out.print(ClassLayout.parseInstance(object).toPrintable());
        }
        System.out.print(ClassLayout.parseInstance(new int[3]).toPrintable());
        System.out.print(ClassLayout.parseInstance(new long[1]).toPrintable());
    }
}
