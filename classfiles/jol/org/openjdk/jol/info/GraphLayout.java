package org.openjdk.jol.info;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import org.openjdk.jol.vm.Newvm;
import org.openjdk.jol.vm.VM;

/** All that some objects reach, with the addresses they had when it was made. As in JOL, the walk hashes them. */
public final class GraphLayout {
    /** An object, and the field name or array index by which it was first reached from its parent. */
    private record Node(Object object, Node parent, Object step) {
        long size() {
            return VM.current().sizeOf(object);
        }

        String path() {
            List<String> steps = new ArrayList<>();
            for (Node node = this; node.parent != null; node = node.parent) {
                steps.add(node.step instanceof Integer ? "[" + node.step + "]" : "." + node.step);
            }
            Collections.reverse(steps);
            return String.join("", steps);
        }
    }

    private final String description;
    private final List<Node> nodes;
    private final long[] addresses;

    private GraphLayout(String description, List<Node> nodes) {
        this.description = description;
        this.nodes = nodes;
        Object[] objects = new Object[nodes.size()];
        for (int i = 0; i < objects.length; i++) {
            objects[i] = nodes.get(i).object;
        }
        addresses = Newvm.addressesOf(objects);
    }

    public static GraphLayout parseInstance(Object... roots) {
        if (roots == null) {
            throw new IllegalArgumentException("Roots are null");
        }
        StringJoiner description = new StringJoiner(", ");
        Walk walk = new Walk();
        for (Object root : roots) {
            if (root == null) {
                throw new IllegalArgumentException("Some root is null");
            }
            description.add(root.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(root)) + "d");
            walk.reach(root, null, null);
        }
        for (int next = 0; next < walk.nodes.size(); next++) {
            walk.follow(walk.nodes.get(next));
        }
        return new GraphLayout(description.toString(), walk.nodes);
    }

    /** Breadth first, so each path is a shortest one. */
    private static final class Walk {
        final List<Node> nodes = new ArrayList<>();
        private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        private final Map<Class<?>, Set<FieldLayout>> fieldsByClass = new HashMap<>();

        void reach(Object object, Node parent, Object step) {
            if (object != null && seen.add(object)) {
                nodes.add(new Node(object, parent, step));
            }
        }

        void follow(Node node) {
            if (node.object instanceof Object[] elements) {
                for (int i = 0; i < elements.length; i++) {
                    reach(elements[i], node, i);
                }
            }
            for (FieldLayout field : fieldsByClass.computeIfAbsent(node.object.getClass(), FieldLayout::of)) {
                if (field.isReference()) {
                    reach(VM.current().getObject(node.object, field.offset()), node, field.name());
                }
            }
        }
    }

    public GraphLayout add(GraphLayout other) {
        List<Node> both = new ArrayList<>(nodes);
        both.addAll(other.subtract(this).nodes);
        return new GraphLayout("", both);
    }

    public GraphLayout subtract(GraphLayout other) {
        Set<Object> unwanted = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Node node : other.nodes) {
            unwanted.add(node.object);
        }
        List<Node> rest = new ArrayList<>(nodes);
        rest.removeIf(node -> unwanted.contains(node.object));
        return new GraphLayout("", rest);
    }

    public long totalCount() {
        return nodes.size();
    }

    public long totalSize() {
        long total = 0;
        for (Node node : nodes) {
            total += node.size();
        }
        return total;
    }

    private SortedMap<Long, Node> byAddress() {
        SortedMap<Long, Node> sorted = new TreeMap<>();
        for (int i = 0; i < addresses.length; i++) {
            sorted.put(addresses[i], nodes.get(i));
        }
        return sorted;
    }

    public SortedSet<Long> addresses() {
        return new TreeSet<>(byAddress().keySet());
    }

    public long startAddress() {
        return nodes.isEmpty() ? 0 : byAddress().firstKey();
    }

    /** Where the last object ends. */
    public long endAddress() {
        SortedMap<Long, Node> sorted = byAddress();
        return nodes.isEmpty() ? 0 : sorted.lastKey() + sorted.get(sorted.lastKey()).size();
    }

    public String toPrintable() {
        int width = "TYPE".length();
        for (Node node : nodes) {
            width = Math.max(width, node.object.getClass().getName().length());
        }
        StringBuilder text = new StringBuilder(description + " object externals:\n");
        text.append(external("ADDRESS", "SIZE", Text.left("TYPE", width), "PATH", "VALUE"));
        long end = 0;
        for (Map.Entry<Long, Node> entry : byAddress().entrySet()) {
            long address = entry.getKey();
            Node node = entry.getValue();
            if (end != 0 && address > end) {
                text.append(external(Long.toHexString(end), address - end, Text.left("(something else)", width),
                        "(somewhere else)", "(something else)"));
            }
            text.append(external(Long.toHexString(address), node.size(),
                    Text.left(node.object.getClass().getName(), width), node.path(), Text.value(node.object)));
            end = address + node.size();
        }
        // The VM gives all the addresses at one moment, so one try is always enough.
        return text + (Newvm.printsOldFormat() ? "\n" : "\nAddresses are stable after 1 tries.\n\n");
    }

    private static String external(String address, Object size, String type, String path, String value) {
        return " " + Text.right(address, 16) + " " + Text.right(size, 10) + " " + type + " " + Text.left(path, 30) + " "
                + value + "\n";
    }

    public String toFootprint() {
        SortedMap<String, long[]> countAndSum = new TreeMap<>();
        for (Node node : nodes) {
            long[] figures = countAndSum.computeIfAbsent(node.object.getClass().getName(), name -> new long[2]);
            figures[0]++;
            figures[1] += node.size();
        }
        StringBuilder text = new StringBuilder(description + " footprint:\n");
        text.append(footprint("COUNT", "AVG", "SUM", "DESCRIPTION"));
        countAndSum.forEach(
                (name, figures) -> text.append(footprint(figures[0], figures[1] / figures[0], figures[1], name)));
        return text + footprint(totalCount(), "", totalSize(), "(total)") + "\n";
    }

    private static String footprint(Object count, Object average, Object sum, String name) {
        return " " + Text.right(count, 9) + " " + Text.right(average, 9) + " " + Text.right(sum, 9) + "   " + name
                + "\n";
    }
}
