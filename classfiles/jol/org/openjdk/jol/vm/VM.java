package org.openjdk.jol.vm;

/** The way in to JOL's {@link VirtualMachine}. */
public final class VM {
    private VM() {}

    public static VirtualMachine current() {
        return Newvm.INSTANCE;
    }
}
