package newvm;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream.GetField;
import java.io.ObjectStreamClass;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;

/** Deserialises a record: unlike other objects, it is made by its own canonical constructor. */
final class SerialRecords {
    private SerialRecords() {}

    static Object construct(GetField values) throws IOException, ReflectiveOperationException {
        ObjectStreamClass description = values.getObjectStreamClass();
        RecordComponent[] components = description.forClass().getRecordComponents();
        Class<?>[] types = new Class<?>[components.length];
        Object[] arguments = new Object[components.length];
        for (int i = 0; i < components.length; i++) {
            types[i] = components[i].getType();
            String name = components[i].getName();
            arguments[i] = description.getField(name) == null ? zero(types[i]) : read(values, name, types[i]);
        }
        Constructor<?> canonical = description.forClass().getDeclaredConstructor(types);
        canonical.setAccessible(true);
        try {
            return canonical.newInstance(arguments);
        } catch (InvocationTargetException | IllegalArgumentException e) {
            Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
            if (cause instanceof Error error) {
                throw error;
            }
            throw (IOException) new InvalidObjectException(cause.getMessage()).initCause(cause);
        }
    }

    private static Object zero(Class<?> type) {
        return Array.get(Array.newInstance(type, 1), 0);
    }

    private static Object read(GetField values, String name, Class<?> type) throws IOException {
        return switch (type.descriptorString()) {
            case "Z" -> values.get(name, false);
            case "B" -> values.get(name, (byte) 0);
            case "C" -> values.get(name, (char) 0);
            case "S" -> values.get(name, (short) 0);
            case "I" -> values.get(name, 0);
            case "J" -> values.get(name, 0L);
            case "F" -> values.get(name, 0F);
            case "D" -> values.get(name, 0D);
            default -> values.get(name, null);
        };
    }
}
