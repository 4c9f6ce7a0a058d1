package org.openjdk.jol.info;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.openjdk.jol.vm.Newvm;
import org.openjdk.jol.vm.VM;

/** The layout of a class's instances, or of one object. Nothing here hashes or locks that object. */
public final class ClassLayout {
    private final Class<?> type;
    private final Object instance;
    private final SortedSet<FieldLayout> fields;
    private final long size;

    private ClassLayout(Class<?> type, Object instance) {
        this.type = type;
        this.instance = instance;
        size = instance == null ? Newvm.instanceSize(type) : VM.current().sizeOf(instance);
        if (type.isArray()) {
            fields = new TreeSet<>();
            fields.add(FieldLayout.elements(type, instance == null ? 0 : Array.getLength(instance)));
        } else {
            fields = FieldLayout.all(type);
        }
        if (instance instanceof Class && size > Newvm.instanceSize(type)) {
            fields.add(FieldLayout.statics(Newvm.instanceSize(type), size));
        }
    }

    public static ClassLayout parseClass(Class<?> type) {
        return new ClassLayout(type, null);
    }

    public static ClassLayout parseInstance(Object instance) {
        return new ClassLayout(instance.getClass(), instance);
    }

    public SortedSet<FieldLayout> fields() {
        return fields;
    }

    public long instanceSize() {
        return size;
    }

    public int headerSize() {
        return type.isArray() ? VM.current().arrayHeaderSize() : VM.current().objectHeaderSize();
    }

    public long getLossesInternal() {
        long used = headerSize();
        for (FieldLayout field : fields) {
            used += field.size();
        }
        return end() - used;
    }

    public long getLossesExternal() {
        return size - end();
    }

    public long getLossesTotal() {
        return getLossesInternal() + getLossesExternal();
    }

    private long end() {
        return fields.isEmpty() ? headerSize() : fields.last().offset() + fields.last().size();
    }

    /** Shows the parsed object, if there is one, as it is now. */
    public String toPrintable() {
        return toPrintable(instance);
    }

    /** Shows another instance of the class; null shows the layout alone. */
    public String toPrintable(Object shown) {
        if (shown == null) {
            return new InternalsTable(this, type, null, 0).toString();
        }
        if (!type.isInstance(shown)) {
            throw new IllegalArgumentException(
                    "Passed instance type " + shown.getClass() + " is not assignable from " + type + ".");
        }
        // Read first: building the table allocates, and a collection would change it.
        long mark = VM.current().getLong(shown, 0);
        ClassLayout layout = shown == instance ? this : new ClassLayout(type, shown);
        return new InternalsTable(layout, type, shown, mark).toString();
    }

    /** Layouts are equal if they have the same shape, whatever the names of their classes and fields. */
    @Override
    public boolean equals(Object other) {
        return other instanceof ClassLayout layout && shape().equals(layout.shape());
    }

    @Override
    public int hashCode() {
        return shape().hashCode();
    }

    private List<Long> shape() {
        List<Long> shape = new ArrayList<>(List.of((long) headerSize(), size));
        for (FieldLayout field : fields) {
            shape.add(field.offset());
            shape.add(field.size());
        }
        return shape;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (FieldLayout field : fields) {
            text.append(field).append('\n');
        }
        return text + "size = " + size + "\n";
    }
}
