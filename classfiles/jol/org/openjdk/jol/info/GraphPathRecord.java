package org.openjdk.jol.info;

import java.util.ArrayDeque;
import java.util.Deque;
import org.openjdk.jol.vm.VM;

/** An object of a graph, and the way by which a walk first reached it. */
public final class GraphPathRecord {
    final Object object;
    private final GraphPathRecord parent;
    /** The parent's field name or array index. */
    private final Object step;
    private final int depth;

    GraphPathRecord(Object object, GraphPathRecord parent, Object step) {
        this.object = object;
        this.parent = parent;
        this.step = step;
        depth = parent == null ? 0 : parent.depth + 1;
    }

    public Class<?> klass() {
        return object.getClass();
    }

    public long size() {
        return VM.current().sizeOf(object);
    }

    /** 0 for a root. */
    public int depth() {
        return depth;
    }

    /** Like ".table[3].key"; empty for a root. */
    public String path() {
        Deque<String> steps = new ArrayDeque<>();
        for (GraphPathRecord at = this; at.parent != null; at = at.parent) {
            steps.push(at.step instanceof Integer ? "[" + at.step + "]" : "." + at.step);
        }
        return String.join("", steps);
    }
}
