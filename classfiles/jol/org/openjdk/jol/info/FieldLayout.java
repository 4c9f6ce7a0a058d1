package org.openjdk.jol.info;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.SortedSet;
import java.util.TreeSet;
import org.openjdk.jol.vm.VM;
import org.openjdk.jol.vm.VirtualMachine;

/** Where one field lies in an object, or all the elements of an array. */
public final class FieldLayout implements Comparable<FieldLayout> {
    private static final VirtualMachine MACHINE = VM.current();

    private final String hostClass;
    private final String name;
    private final String typeClass;
    private final long offset;
    private final long size;
    /** Null for an array's elements. */
    private final Class<?> type;

    private FieldLayout(Field field) {
        type = field.getType();
        hostClass = sourceName(field.getDeclaringClass());
        name = field.getName();
        typeClass = sourceName(type);
        offset = MACHINE.fieldOffset(field);
        size = MACHINE.sizeOfField(type.getName());
    }

    FieldLayout(Class<?> arrayClass, int length) {
        type = null;
        hostClass = arrayClass.getName();
        name = "<elements>";
        typeClass = arrayClass.getComponentType().getName();
        offset = MACHINE.arrayBaseOffset(typeClass);
        size = (long) length * MACHINE.arrayIndexScale(typeClass);
    }

    /** The instance fields that reflection shows, inherited ones too. */
    static SortedSet<FieldLayout> of(Class<?> type) {
        SortedSet<FieldLayout> fields = new TreeSet<>();
        for (Class<?> host = type; host != null; host = host.getSuperclass()) {
            for (Field field : host.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    fields.add(new FieldLayout(field));
                }
            }
        }
        return fields;
    }

    private static String sourceName(Class<?> type) {
        try {
            String canonical = type.getCanonicalName();
            return canonical == null ? type.getName() : canonical;
        } catch (LinkageError missingOuterClass) {
            return type.getName();
        }
    }

    public long offset() {
        return offset;
    }

    public long size() {
        return size;
    }

    public String name() {
        return name;
    }

    public String typeClass() {
        return typeClass;
    }

    public String hostClass() {
        return hostClass;
    }

    public String classShortName() {
        return hostClass.substring(hostClass.lastIndexOf('.') + 1);
    }

    public String shortFieldName() {
        return classShortName() + "." + name;
    }

    boolean isReference() {
        return type != null && !type.isPrimitive();
    }

    String valueIn(Object instance) {
        if (type == null) {
            return "N/A";
        }
        return switch (type.getName()) {
            case "boolean" -> String.valueOf(MACHINE.getBoolean(instance, offset));
            case "byte" -> String.valueOf(MACHINE.getByte(instance, offset));
            case "char" -> String.valueOf(MACHINE.getChar(instance, offset));
            case "short" -> String.valueOf(MACHINE.getShort(instance, offset));
            case "int" -> String.valueOf(MACHINE.getInt(instance, offset));
            case "float" -> String.valueOf(MACHINE.getFloat(instance, offset));
            case "long" -> String.valueOf(MACHINE.getLong(instance, offset));
            case "double" -> String.valueOf(MACHINE.getDouble(instance, offset));
            default -> Text.value(MACHINE.getObject(instance, offset));
        };
    }

    @Override
    public int compareTo(FieldLayout other) {
        return Long.compare(offset, other.offset);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof FieldLayout field && toString().equals(field.toString());
    }

    @Override
    public int hashCode() {
        return Long.hashCode(offset);
    }

    @Override
    public String toString() {
        return hostClass + "." + name + " @" + offset + " (" + typeClass + ", " + size + "b)";
    }
}
