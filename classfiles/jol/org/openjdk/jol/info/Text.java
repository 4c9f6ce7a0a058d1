package org.openjdk.jol.info;

import java.lang.reflect.Array;
import java.util.StringJoiner;

/** The reports' formatting. It avoids String.format, whose garbage would age the very objects being shown. */
final class Text {
    /** An array may hold itself. */
    private static final int DEEPEST_ARRAY = 8;

    private Text() {}

    static String left(Object value, int width) {
        String text = value.toString();
        return text + " ".repeat(Math.max(0, width - text.length()));
    }

    static String right(Object value, int width) {
        String text = value.toString();
        return " ".repeat(Math.max(0, width - text.length())) + text;
    }

    /** The low bytes of {@code bits}, with leading zeros. */
    static String hex(long bits, int bytes) {
        return right(Long.toHexString(bits & (-1L >>> (64 - 8 * bytes))), 2 * bytes).replace(' ', '0');
    }

    /** Never calls the program's own toString, which might hash or lock the object. */
    static String value(Object value) {
        return value(value, 0);
    }

    private static String value(Object value, int depth) {
        if (value == null) {
            return "null";
        }
        if (value.getClass().isArray() && depth < DEEPEST_ARRAY) {
            StringJoiner elements = new StringJoiner(", ", "[", "]");
            for (int i = 0; i < Array.getLength(value); i++) {
                Object element = Array.get(value, i);
                elements.add(element == value ? "(object)" : value(element, depth + 1));
            }
            return elements.toString();
        }
        boolean boxed = value instanceof Boolean || value instanceof Character
                || (value instanceof Number && value.getClass().getName().startsWith("java.lang."));
        return boxed ? value.toString() : "(object)";
    }
}
