// Every way to make an object, each with a class of its own. Watch the `ready` steps: clone and Unsafe run no
// constructor, and deserialisation only that of the first superclass that is not serialisable.
// Run: newvm trace Ways
import java.io.*;
import java.lang.reflect.*;
import java.util.function.*;

public class Ways {
    static class Base {
        int base = 1;
    }

    static class ByNew extends Base {
        long own;

        ByNew() {
            this(7);
        }

        ByNew(long own) {
            this.own = own;
        }
    }

    public static class ByConstructor {
        int x = 2;
    }

    public static class ByClass {}

    static class ByUnsafe {
        int x = 3;
    }

    static class ByReference {}

    static class Cloned implements Cloneable {
        int x = 4;

        Cloned copy() throws CloneNotSupportedException {
            return (Cloned) clone();
        }
    }

    static class Stored extends Base implements Serializable {
        private static final long serialVersionUID = 1;
        int x = 5;
    }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) throws Exception {
        Object made = new ByNew();
        made = ByConstructor.class.getConstructor().newInstance();
        made = ByClass.class.newInstance();
        Field theUnsafe = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        made = ((sun.misc.Unsafe) theUnsafe.get(null)).allocateInstance(ByUnsafe.class);
        made = new Cloned().copy();
        Supplier<Object> reference = ByReference::new;
        made = reference.get();
        int captured = 1000 + args.length;
        Integer boxed = captured;
        Integer cached = 1;
        IntSupplier lambda = () -> captured;
        made = "text " + captured;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(new Stored());
        }
        made = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }
}
