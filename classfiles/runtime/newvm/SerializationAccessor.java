package newvm;

import java.lang.reflect.Constructor;
import jdk.internal.reflect.ConstructorAccessor;

/** Makes an object as deserialisation does: of one class, but with the constructor of a superclass. */
final class SerializationAccessor implements ConstructorAccessor {
    private final Class<?> type;
    private final Constructor<?> inherited;

    SerializationAccessor(Class<?> type, Constructor<?> inherited) {
        this.type = type;
        this.inherited = inherited;
    }

    @Override
    public Object newInstance(Object[] arguments) {
        return instantiate(type, inherited, arguments);
    }

    private static native Object instantiate(Class<?> type, Constructor<?> inherited, Object[] arguments);
}
