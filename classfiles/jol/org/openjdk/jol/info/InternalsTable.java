package org.openjdk.jol.info;

import org.openjdk.jol.vm.Newvm;
import org.openjdk.jol.vm.VM;
import org.openjdk.jol.vm.VirtualMachine;

/** The "object internals" report, in the format of JOL 0.9 or 0.17. */
final class InternalsTable {
    private static final VirtualMachine MACHINE = VM.current();
    private static final String GAP = "(alignment/padding gap)";
    private static final String OLD_TAIL = "(loss due to the next object alignment)";
    private static final int MARK_SIZE = 8;

    private final boolean old = Newvm.printsOldFormat();
    private final StringBuilder text = new StringBuilder();
    /** Null when only the class is shown. */
    private final Object instance;
    private final long mark;
    private int typeWidth = "TYPE".length();
    private int descriptionWidth = (old ? OLD_TAIL : GAP).length();

    InternalsTable(ClassLayout layout, Class<?> type, Object instance, long mark) {
        this.instance = instance;
        this.mark = mark;
        for (FieldLayout field : layout.fields()) {
            typeWidth = Math.max(typeWidth, field.typeClass().length());
            descriptionWidth = Math.max(descriptionWidth, field.shortFieldName().length());
        }
        text.append(type.getName()).append(" object internals:\n");
        row(old ? "OFFSET" : "OFF", old ? "SIZE" : "SZ", "TYPE", "DESCRIPTION", "VALUE");
        if (old) {
            addHeaderWords(layout.headerSize());
        } else {
            addHeaderParts(type.isArray());
        }
        addBody(layout);
        text.append("Instance size: " + layout.instanceSize() + " bytes\nSpace losses: " + layout.getLossesInternal()
                + " bytes internal + " + layout.getLossesExternal() + " bytes external = " + layout.getLossesTotal()
                + " bytes total\n");
    }

    private void addHeaderWords(int headerSize) {
        if (instance == null) {
            row(0, headerSize, "", "(object header)", "N/A");
            return;
        }
        for (int offset = 0; offset < headerSize; offset += Integer.BYTES) {
            int word = offset < MARK_SIZE ? (int) (mark >>> 8 * offset) : MACHINE.getInt(instance, offset);
            String[] hex = new String[Integer.BYTES];
            String[] binary = new String[Integer.BYTES];
            for (int i = 0; i < Integer.BYTES; i++) {
                int octet = word >>> 8 * i & 0xff;
                hex[i] = Text.hex(octet, 1);
                binary[i] = Integer.toBinaryString(0x100 | octet).substring(1);
            }
            row(offset, Integer.BYTES, "", "(object header)",
                    String.join(" ", hex) + " (" + String.join(" ", binary) + ") (" + word + ")");
        }
    }

    private void addHeaderParts(boolean isArray) {
        int klassSize = MACHINE.classPointerSize();
        // JOL knows a compact header by the name of the project that made it, and does not decode it.
        String meaning = klassSize == 0 ? "Lilliput" : meaningOfMark();
        row(0, MARK_SIZE, "", "(object header: mark)",
                instance == null ? "N/A" : "0x" + Text.hex(mark, MARK_SIZE) + " (" + meaning + ")");
        if (klassSize != 0) {
            // Such an object has at least 16 bytes, so a long can be read here whatever the pointer's size.
            row(MARK_SIZE, klassSize, "", "(object header: class)",
                    instance == null ? "N/A" : "0x" + Text.hex(MACHINE.getLong(instance, MARK_SIZE), klassSize));
        }
        if (isArray) {
            int offset = MACHINE.objectHeaderSize();
            row(offset, Integer.BYTES, "", "(array length)",
                    instance == null ? "N/A" : String.valueOf(MACHINE.getInt(instance, offset)));
        }
    }

    private String meaningOfMark() {
        String word = "0x" + Text.hex(mark, MARK_SIZE);
        String age = "; age: " + (mark >>> 3 & 0xf);
        long hash = mark >>> Newvm.hashShift() & 0x7fffffff;
        long thread = mark >>> 10;
        return switch ((int) mark & 0b111) {
            case 0b001 -> (hash == 0 ? "non-biasable" : "hash: 0x" + Text.hex(hash, 4)) + age;
            case 0b101 -> (thread == 0 ? "biasable" : "biased: 0x" + Text.hex(thread, 8) + "; epoch: " + (hash & 3))
                    + age;
            case 0b000, 0b100 -> "thin lock: " + word;
            case 0b010, 0b110 -> "fat lock: " + word;
            default -> "marked: " + word;
        };
    }

    private void addBody(ClassLayout layout) {
        long end = layout.headerSize();
        for (FieldLayout field : layout.fields()) {
            if (field.offset() > end) {
                row(end, field.offset() - end, "", GAP, old ? null : "");
            }
            row(field.offset(), field.size(), field.typeClass(), field.shortFieldName(),
                    instance == null ? "N/A" : field.valueIn(instance));
            end = field.offset() + field.size();
        }
        long tail = layout.instanceSize() - end;
        if (tail > 0 && old) {
            startRow(end, tail, "").append(OLD_TAIL).append('\n');
        } else if (tail > 0) {
            row(end, tail, "", "(object alignment gap)", "");
        }
    }

    private StringBuilder startRow(Object offset, Object size, String type) {
        text.append(old ? " " + Text.right(offset, 6) : Text.right(offset, 3)).append(' ');
        return text.append(Text.right(size, old ? 5 : 3)).append(Text.right(type, typeWidth + 3)).append(' ');
    }

    /** A null value leaves out the space before it too. */
    private void row(Object offset, Object size, String type, String description, String value) {
        startRow(offset, size, type).append(Text.left(description, descriptionWidth + 2));
        text.append(value == null ? "" : " " + value).append('\n');
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
