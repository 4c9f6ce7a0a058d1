package org.openjdk.jol.info;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.openjdk.jol.vm.VM;

/** Finds all that some objects reach: breadth first, so each path is a shortest one. As in JOL, it hashes them. */
final class GraphWalk {
    private final List<GraphPathRecord> found = new ArrayList<>();
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Map<Class<?>, Set<FieldLayout>> fieldsByClass = new HashMap<>();

    private GraphWalk() {}

    static List<GraphPathRecord> from(Object[] roots) {
        if (roots == null) {
            throw new IllegalArgumentException("Roots are null");
        }
        GraphWalk walk = new GraphWalk();
        for (Object root : roots) {
            if (root == null) {
                throw new IllegalArgumentException("Some root is null");
            }
            walk.reach(root, null, null);
        }
        for (int next = 0; next < walk.found.size(); next++) {
            walk.follow(walk.found.get(next));
        }
        return walk.found;
    }

    static long totalSize(List<GraphPathRecord> records) {
        long total = 0;
        for (GraphPathRecord record : records) {
            total += record.size();
        }
        return total;
    }

    private void reach(Object object, GraphPathRecord parent, Object step) {
        if (object != null && seen.add(object)) {
            found.add(new GraphPathRecord(object, parent, step));
        }
    }

    private void follow(GraphPathRecord record) {
        if (record.object instanceof Object[] elements) {
            for (int i = 0; i < elements.length; i++) {
                reach(elements[i], record, i);
            }
        }
        for (FieldLayout field : fieldsByClass.computeIfAbsent(record.klass(), FieldLayout::reflected)) {
            if (field.isReference()) {
                reach(VM.current().getObject(record.object, field.offset()), record, field.name());
            }
        }
    }
}
