// Checks serialisation of object graphs, collections, records, enums, exceptions, proxies and lambdas.
// also: -Xint --stress=gc
import java.io.*;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;

@SuppressWarnings("serial")
public class SerialForms {
    record Range(int from, long to, String unit) implements Serializable {
        Range {
            System.out.println("canonical constructor");
        }
    }

    static class Ring implements Serializable {
        static int made = 0;
        final int number = ++made;
        Ring next = this;
    }

    public static class Manual implements Externalizable {
        String text = "unread";
        public void writeExternal(ObjectOutput out) throws IOException { out.writeUTF("手写"); }
        public void readExternal(ObjectInput in) throws IOException { text = in.readUTF(); }
        public String toString() { return text; }
    }

    static class Demanding { Demanding(int argument) {} }
    static class Orphan extends Demanding implements Serializable { Orphan() { super(1); } }

    static Object copy(Object object) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            new ObjectOutputStream(bytes).writeObject(object);
            return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        } catch (IOException | ClassNotFoundException e) {
            return e;
        }
    }

    public static void main(String[] args) {
        Ring ring = (Ring) copy(new Ring());
        System.out.println(ring.number + " " + Ring.made + " " + (ring.next == ring));
        System.out.println(ObjectStreamClass.lookup(Ring.class).getSerialVersionUID());
        for (Object object : List.of(new TreeMap<>(Map.of("键", List.of(1.5, 'c'))), new ConcurrentHashMap<>(Map.of(1, 2)),
                EnumSet.of(Thread.State.NEW), new BigDecimal("1.50"), LocalDate.of(2020, 2, 29), new Manual(), int[].class,
                new IllegalStateException("why"), new Orphan(), new Object(), new Range(1, 2, "米"))) {
            System.out.println(copy(object));
        }
        System.out.println(((IntSupplier) copy((IntSupplier & Serializable) () -> args.length + 7)).getAsInt());
    }
}
