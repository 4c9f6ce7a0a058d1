package org.openjdk.jol.info;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.SortedSet;
import java.util.TreeSet;
import org.openjdk.jol.vm.Newvm;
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
    /** False for a stretch of many values: an array's elements, or the static fields in a Class. */
    private final boolean hasValue;

    private FieldLayout(Class<?> host, String name, String typeClass, long offset) {
        this(host, name, typeClass, offset, MACHINE.sizeOfField(typeClass), true);
    }

    private FieldLayout(Class<?> host, String name, String typeClass, long offset, long size, boolean hasValue) {
        hostClass = host.isArray() ? host.getName() : sourceName(host);
        this.name = name;
        this.typeClass = typeClass;
        this.offset = offset;
        this.size = size;
        this.hasValue = hasValue;
    }

    static FieldLayout elements(Class<?> arrayClass, int length) {
        String element = arrayClass.getComponentType().getName();
        return new FieldLayout(arrayClass, "<elements>", element, MACHINE.arrayBaseOffset(element),
                (long) length * MACHINE.arrayIndexScale(element), false);
    }

    static FieldLayout statics(long start, long end) {
        return new FieldLayout(Class.class, "<static fields>", "", start, end - start, false);
    }

    /** The instance fields that reflection shows, inherited ones too. */
    static SortedSet<FieldLayout> reflected(Class<?> type) {
        SortedSet<FieldLayout> fields = new TreeSet<>();
        for (Class<?> host = type; host != null; host = host.getSuperclass()) {
            for (Field field : host.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    fields.add(new FieldLayout(
                            host, field.getName(), sourceName(field.getType()), MACHINE.fieldOffset(field)));
                }
            }
        }
        return fields;
    }

    /**
     * Those, and the ones that the library hides or the VM adds, which JOL would draw as a gap that no alignment
     * explains. A byte or two in a real gap, as in String, stay unseen, so that such tables are JOL's.
     */
    static SortedSet<FieldLayout> all(Class<?> type) {
        SortedSet<FieldLayout> reflected = reflected(type);
        SortedSet<FieldLayout> all = new TreeSet<>(reflected);
        long unseenBytes = 0;
        for (Class<?> host = type; host != null; host = host.getSuperclass()) {
            String[] words = Newvm.libraryFields(host);
            for (int i = 0; i < words.length; i += 3) {
                FieldLayout field = new FieldLayout(host, words[i], words[i + 1], Long.parseLong(words[i + 2]));
                unseenBytes += all.add(field) ? field.size : 0;
            }
        }
        return unseenBytes < Long.BYTES ? reflected : all;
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
        return hasValue && !Newvm.isPrimitive(typeClass);
    }

    String valueIn(Object instance) {
        if (!hasValue) {
            return "N/A";
        }
        return switch (typeClass) {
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
