package org.openjdk.jol.vm;

import java.lang.reflect.Field;

/** JOL's view of the running VM. A type name is a primitive's keyword; any other name stands for a reference. */
public interface VirtualMachine {
    String details();

    long sizeOf(Object object);

    long addressOf(Object object);

    long fieldOffset(Field field);

    long sizeOfField(String typeName);

    int objectAlignment();

    int objectHeaderSize();

    int arrayHeaderSize();

    int addressSize();

    int classPointerSize();

    int arrayBaseOffset(String typeName);

    int arrayIndexScale(String typeName);

    Object getObject(Object object, long offset);

    boolean getBoolean(Object object, long offset);

    byte getByte(Object object, long offset);

    char getChar(Object object, long offset);

    short getShort(Object object, long offset);

    int getInt(Object object, long offset);

    float getFloat(Object object, long offset);

    long getLong(Object object, long offset);

    double getDouble(Object object, long offset);
}
