import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import sun.misc.Unsafe;

/**
 * Defines seeded random class hierarchies, half of them with @Contended, and prints each class's own offsets and its
 * size. Arguments: the seed and the number of classes. Run with -Xint -Xmx64m -XX:-RestrictContended.
 */
public class RandomLayouts extends ClassLoader {
    static final String[] TYPES = {"Z", "B", "C", "S", "I", "F", "J", "D", "Ljava/lang/Object;", "[I", "[[J"};
    static final String[] GROUPS = {"", "", "g", "h"};

    final List<String> texts = new ArrayList<>();

    // The constant pool is two Class entries, and then the texts.
    int text(String text) {
        if (!texts.contains(text)) texts.add(text);
        return texts.indexOf(text) + 3;
    }

    void writeAttributes(DataOutputStream out, String group) throws IOException {
        out.writeShort(group == null ? 0 : 1);
        if (group == null) return;
        out.writeShort(text("RuntimeVisibleAnnotations"));
        out.writeInt(group.isEmpty() ? 6 : 11);
        out.writeShort(1);
        out.writeShort(text("Ljdk/internal/vm/annotation/Contended;"));
        out.writeShort(group.isEmpty() ? 0 : 1);
        if (group.isEmpty()) return;
        out.writeShort(text("value"));
        out.writeByte('s');
        out.writeShort(text(group));
    }

    Class<?> define(String name, String parent, int fields, boolean annotated, Random random) throws IOException {
        texts.clear();
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(body);
        for (int word : new int[] {0x21, 1, 2, 0, fields}) out.writeShort(word); // access, this, super, interfaces
        for (int field = 0; field < fields; field++) {
            out.writeShort(random.nextInt(8) == 0 ? 0x8 : 0); // static
            out.writeShort(text("f" + field));
            out.writeShort(text(TYPES[random.nextInt(TYPES.length)]));
            writeAttributes(out, annotated && random.nextInt(4) == 0 ? GROUPS[random.nextInt(GROUPS.length)] : null);
        }
        out.writeShort(0); // methods
        writeAttributes(out, annotated && random.nextInt(6) == 0 ? "" : null);

        int[] names = {text(name), text(parent)};
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        out = new DataOutputStream(file);
        out.writeLong(0xCAFEBABE_0000_0034L);
        out.writeShort(texts.size() + 3);
        for (int index : names) {
            out.writeByte(7);
            out.writeShort(index);
        }
        for (String text : texts) {
            out.writeByte(1);
            out.writeUTF(text);
        }
        body.writeTo(out);
        return defineClass(name, file.toByteArray(), 0, file.size());
    }

    // References may be shifted, so their unit is found from two arrays that differ by 64 bytes.
    static int sizeOf(Unsafe unsafe, Class<?> type) throws Exception {
        int unit = 64 / (distance(unsafe, () -> new long[9]) - distance(unsafe, () -> new long[1]));
        return unit * distance(unsafe, () -> unsafe.allocateInstance(type));
    }

    // Between references to objects made one after the other. A new TLAB may come between them, but not twice.
    static int distance(Unsafe unsafe, Callable<Object> maker) throws Exception {
        Object[] row = new Object[4];
        for (int i = 0; i < row.length; i++) row[i] = maker.call();
        long base = Unsafe.ARRAY_OBJECT_BASE_OFFSET, step = Unsafe.ARRAY_OBJECT_INDEX_SCALE;
        int size = Integer.MAX_VALUE;
        for (long at = base + step; at < base + row.length * step; at += step) {
            size = Math.min(size, Math.abs(unsafe.getInt(row, at) - unsafe.getInt(row, at - step)));
        }
        return size;
    }

    public static void main(String[] args) throws Exception {
        Field theUnsafe = Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        Unsafe unsafe = (Unsafe) theUnsafe.get(null);
        Random random = new Random(Long.parseLong(args[0]));
        RandomLayouts loader = new RandomLayouts();
        int count = Integer.parseInt(args[1]);
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < count; i++) {
            boolean isRoot = i == 0 || random.nextInt(3) == 0;
            String parent = isRoot ? "java/lang/Object" : "R" + (i - 1 - random.nextInt(Math.min(i, 3)));
            int fields = random.nextInt(7);
            Class<?> type = loader.define("R" + i, parent, fields, i >= count / 2, random);
            out.append(type.getName()).append(':');
            for (int index = 0; index < fields; index++) {
                Field field = type.getDeclaredField("f" + index);
                if (field.getModifiers() == 0) out.append(' ').append(unsafe.objectFieldOffset(field));
            }
            out.append("; ").append(sizeOf(unsafe, type)).append('\n');
        }
        System.out.print(out);
    }
}
