import org.openjdk.jol.info.ClassLayout;
import org.openjdk.jol.info.FieldLayout;
import org.openjdk.jol.info.GraphLayout;
import org.openjdk.jol.vm.VM;
import org.openjdk.jol.vm.VirtualMachine;

/** Uses JOL as articles do. */
public class J {
    static class A {
        int i;
        long l;
        Object obj = new Object();
        boolean b;
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        if (args[0].equals("reports")) {
            reports();
        } else {
            figures();
        }
    }

    static void reports() {
        System.out.println(VM.current().details());
        System.out.println(ClassLayout.parseClass(A.class).toPrintable());
        A a = new A();
        ClassLayout layout = ClassLayout.parseInstance(a);
        synchronized (a) {
            System.out.println(layout.toPrintable());
        }
        a.hashCode();
        System.out.println(layout.toPrintable());
        System.out.println(ClassLayout.parseInstance(new int[9]).toPrintable());
        a.obj = new Object();
        System.out.print(GraphLayout.parseInstance(a).toPrintable());
        System.out.print(GraphLayout.parseInstance(a).toFootprint());
    }

    static void figures() throws ReflectiveOperationException {
        VirtualMachine vm = VM.current();
        A a = new A();
        a.l = -5;
        ClassLayout layout = ClassLayout.parseInstance(a);
        layout.toPrintable();
        System.out.println("mark " + (vm.getLong(a, 0) & ~0b1111000));
        for (FieldLayout field : layout.fields()) {
            System.out.println(field.offset() + " " + field.size() + " " + field.typeClass() + " " + field.hostClass()
                    + " " + field.name());
        }
        System.out.println("size " + layout.instanceSize() + " header " + layout.headerSize() + " losses "
                + layout.getLossesInternal() + " " + layout.getLossesExternal() + " " + layout.getLossesTotal());
        System.out.println("l " + vm.getLong(a, vm.fieldOffset(A.class.getDeclaredField("l"))));
        System.out.println("vm " + vm.objectHeaderSize() + " " + vm.arrayHeaderSize() + " " + vm.addressSize() + " "
                + vm.classPointerSize() + " " + vm.arrayBaseOffset("long") + " " + vm.sizeOfField("java.lang.String"));

        Object[] ring = {a, null, "text"};
        ring[1] = ring;
        GraphLayout whole = GraphLayout.parseInstance((Object) ring);
        GraphLayout part = GraphLayout.parseInstance(a);
        System.out.println("graph " + whole.totalCount() + " " + whole.totalSize() + " "
                + whole.subtract(part).totalCount() + " " + part.add(whole).totalCount() + " "
                + whole.toPrintable().contains(" [2].value "));
        GraphLayout single = GraphLayout.parseInstance(a.obj);
        System.out.println("span " + (single.endAddress() - single.startAddress()));
        try {
            layout.toPrintable("another class");
        } catch (IllegalArgumentException expected) {
            System.out.println("refused");
        }
    }
}
