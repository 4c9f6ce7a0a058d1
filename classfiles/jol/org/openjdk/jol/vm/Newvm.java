package org.openjdk.jol.vm;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import jdk.internal.misc.Unsafe;

/** The VM's own answers. It is public for the sake of the package beside it, and is no part of JOL's interface. */
public final class Newvm implements VirtualMachine {
    public static final Newvm INSTANCE = new Newvm();

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final String[] TYPES = {"ref", "boolean", "byte", "char", "short", "int", "float", "long", "double"};

    private Newvm() {}

    private static native boolean prefersOldFormat();

    private static native int klassShift();

    private static native int alignment();

    private static native int headerSize();

    private static native int oopShift();

    private static native long oopBase();

    private static native long size(Object object);

    private static native long address(Object object);

    private static native void fillAddresses(Object[] objects, long[] addresses);

    private static native int arrayBase(Class<?> arrayClass);

    public static native long instanceSize(Class<?> type);

    /** Where the identity hash starts in the mark word. */
    public static native int hashShift();

    /** Name, type and offset of each instance field that a class of the JDK declares or gets from the VM. */
    public static native String[] libraryFields(Class<?> type);

    public static boolean isPrimitive(String typeName) {
        return arrayOf(typeName) != Object[].class;
    }

    /** The objects' addresses at one moment. */
    public static long[] addressesOf(Object[] objects) {
        long[] addresses = new long[objects.length];
        fillAddresses(objects, addresses);
        return addresses;
    }

    /** Whether to print as JOL 0.9 does, and not as 0.17. */
    public static boolean printsOldFormat() {
        String chosen = System.getProperty("newvm.jol");
        return chosen == null ? prefersOldFormat() : chosen.equals("0.9");
    }

    @Override
    public String details() {
        return printsOldFormat() ? oldDetails() : newDetails();
    }

    private String oldDetails() {
        StringBuilder text = new StringBuilder("# Running 64-bit HotSpot VM.\n");
        if (sizeOfField("ref") == 4) {
            String base = oopBase() == 0 ? "" : String.format("0x%016X base address and ", oopBase());
            text.append("# Using compressed oop with " + base + oopShift() + "-bit shift.\n");
        }
        if (classPointerSize() < addressSize()) {
            text.append("# Using compressed klass with " + klassShift() + "-bit shift.\n");
        }
        String[] sizes = new String[TYPES.length];
        for (int i = 0; i < sizes.length; i++) {
            sizes[i] = Long.toString(sizeOfField(TYPES[i]));
        }
        String list = String.join(", ", sizes) + " [bytes]\n";
        return text + "# Objects are " + alignment() + " bytes aligned.\n# Field sizes by type: " + list
                + "# Array element sizes: " + list;
    }

    private String newDetails() {
        String base = oopBase() == 0 ? "" : String.format(" and 0x%X base", oopBase());
        String[] sizes = new String[TYPES.length];
        String[] bases = new String[TYPES.length];
        for (int i = 0; i < TYPES.length; i++) {
            sizes[i] = "   " + sizeOfField(TYPES[i]);
            bases[i] = "  " + arrayBaseOffset(TYPES[i]);
        }
        return "# VM mode: 64 bits" + (classPointerSize() == 0 ? "\n# Lilliput VM detected (experimental)" : "")
                + "\n# Compressed references (oops): "
                + (sizeOfField("ref") == 4 ? oopShift() + "-bit shift" + base : "disabled")
                + "\n# Compressed class pointers: "
                + (classPointerSize() < addressSize() ? klassShift() + "-bit shift" : "disabled")
                + "\n# Object alignment: " + alignment() + " bytes"
                + "\n#                       ref, bool, byte, char, shrt,  int,  flt,  lng,  dbl"
                + "\n# Field sizes:         " + String.join(", ", sizes)
                + "\n# Array element sizes: " + String.join(", ", sizes)
                + "\n# Array base offsets:  " + String.join(", ", bases) + "\n";
    }

    @Override
    public long sizeOf(Object object) {
        return size(object);
    }

    @Override
    public long addressOf(Object object) {
        return address(object);
    }

    @Override
    public long fieldOffset(Field field) {
        return Modifier.isStatic(field.getModifiers())
                ? UNSAFE.staticFieldOffset(field)
                : UNSAFE.objectFieldOffset(field);
    }

    @Override
    public long sizeOfField(String typeName) {
        return arrayIndexScale(typeName);
    }

    @Override
    public int objectAlignment() {
        return alignment();
    }

    @Override
    public int objectHeaderSize() {
        return headerSize();
    }

    @Override
    public int arrayHeaderSize() {
        return headerSize() + Integer.BYTES;
    }

    @Override
    public int addressSize() {
        return UNSAFE.addressSize();
    }

    @Override
    public int classPointerSize() {
        return headerSize() - addressSize();
    }

    @Override
    public int arrayBaseOffset(String typeName) {
        return arrayBase(arrayOf(typeName));
    }

    @Override
    public int arrayIndexScale(String typeName) {
        return UNSAFE.arrayIndexScale(arrayOf(typeName));
    }

    private static Class<?> arrayOf(String typeName) {
        return switch (typeName) {
            case "boolean" -> boolean[].class;
            case "byte" -> byte[].class;
            case "char" -> char[].class;
            case "short" -> short[].class;
            case "int" -> int[].class;
            case "float" -> float[].class;
            case "long" -> long[].class;
            case "double" -> double[].class;
            default -> Object[].class;
        };
    }

    @Override
    public Object getObject(Object object, long offset) {
        return UNSAFE.getReference(object, offset);
    }

    @Override
    public boolean getBoolean(Object object, long offset) {
        return UNSAFE.getBoolean(object, offset);
    }

    @Override
    public byte getByte(Object object, long offset) {
        return UNSAFE.getByte(object, offset);
    }

    @Override
    public char getChar(Object object, long offset) {
        return UNSAFE.getChar(object, offset);
    }

    @Override
    public short getShort(Object object, long offset) {
        return UNSAFE.getShort(object, offset);
    }

    @Override
    public int getInt(Object object, long offset) {
        return UNSAFE.getInt(object, offset);
    }

    @Override
    public float getFloat(Object object, long offset) {
        return UNSAFE.getFloat(object, offset);
    }

    @Override
    public long getLong(Object object, long offset) {
        return UNSAFE.getLong(object, offset);
    }

    @Override
    public double getDouble(Object object, long offset) {
        return UNSAFE.getDouble(object, offset);
    }
}
