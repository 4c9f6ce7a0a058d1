package org.openjdk.jol.info;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import org.openjdk.jol.util.Multiset;
import org.openjdk.jol.vm.Newvm;

/** All that some objects reach, with the addresses they had when it was made. */
public final class GraphLayout {
    private final String description;
    private final List<GraphPathRecord> nodes;
    private final long[] addresses;
    private volatile SortedMap<Long, GraphPathRecord> byAddress;

    private GraphLayout(String description, List<GraphPathRecord> nodes) {
        this.description = description;
        this.nodes = nodes;
        Object[] objects = new Object[nodes.size()];
        for (int i = 0; i < objects.length; i++) {
            objects[i] = nodes.get(i).object;
        }
        addresses = Newvm.addressesOf(objects);
    }

    public static GraphLayout parseInstance(Object... roots) {
        List<GraphPathRecord> nodes = GraphWalk.from(roots);
        StringJoiner description = new StringJoiner(", ");
        for (Object root : roots) {
            description.add(root.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(root)) + "d");
        }
        return new GraphLayout(description.toString(), nodes);
    }

    public GraphLayout add(GraphLayout other) {
        List<GraphPathRecord> both = new ArrayList<>(nodes);
        both.addAll(other.subtract(this).nodes);
        return new GraphLayout("", both);
    }

    public GraphLayout subtract(GraphLayout other) {
        Set<Object> unwanted = Collections.newSetFromMap(new IdentityHashMap<>());
        for (GraphPathRecord node : other.nodes) {
            unwanted.add(node.object);
        }
        List<GraphPathRecord> rest = new ArrayList<>(nodes);
        rest.removeIf(node -> unwanted.contains(node.object));
        return new GraphLayout("", rest);
    }

    public long totalCount() {
        return nodes.size();
    }

    public long totalSize() {
        return GraphWalk.totalSize(nodes);
    }

    /** In order of name. */
    public Set<Class<?>> getClasses() {
        List<Class<?>> classes = new ArrayList<>(getClassCounts().keys());
        classes.sort(Comparator.comparing(Class::getName));
        return new LinkedHashSet<>(classes);
    }

    public Multiset<Class<?>> getClassCounts() {
        Multiset<Class<?>> counts = new Multiset<>();
        for (GraphPathRecord node : nodes) {
            counts.add(node.klass());
        }
        return counts;
    }

    public Multiset<Class<?>> getClassSizes() {
        Multiset<Class<?>> sizes = new Multiset<>();
        for (GraphPathRecord node : nodes) {
            sizes.add(node.klass(), node.size());
        }
        return sizes;
    }

    private SortedMap<Long, GraphPathRecord> byAddress() {
        if (byAddress == null) {
            SortedMap<Long, GraphPathRecord> sorted = new TreeMap<>();
            for (int i = 0; i < addresses.length; i++) {
                sorted.put(addresses[i], nodes.get(i));
            }
            byAddress = sorted;
        }
        return byAddress;
    }

    /** Null unless the address is one of {@link #addresses}. */
    public GraphPathRecord record(long address) {
        return byAddress().get(address);
    }

    public SortedSet<Long> addresses() {
        return new TreeSet<>(byAddress().keySet());
    }

    public long startAddress() {
        return nodes.isEmpty() ? 0 : byAddress().firstKey();
    }

    /** Where the last object ends. */
    public long endAddress() {
        SortedMap<Long, GraphPathRecord> sorted = byAddress();
        return nodes.isEmpty() ? 0 : sorted.lastKey() + sorted.get(sorted.lastKey()).size();
    }

    public String toPrintable() {
        int width = "TYPE".length();
        for (GraphPathRecord node : nodes) {
            width = Math.max(width, node.klass().getName().length());
        }
        StringBuilder text = new StringBuilder(description + " object externals:\n");
        text.append(external("ADDRESS", "SIZE", Text.left("TYPE", width), "PATH", "VALUE"));
        long end = 0;
        for (Map.Entry<Long, GraphPathRecord> entry : byAddress().entrySet()) {
            long address = entry.getKey();
            GraphPathRecord node = entry.getValue();
            if (end != 0 && address > end) {
                text.append(external(Long.toHexString(end), address - end, Text.left("(something else)", width),
                        "(somewhere else)", "(something else)"));
            }
            text.append(external(Long.toHexString(address), node.size(),
                    Text.left(node.klass().getName(), width), node.path(), Text.value(node.object)));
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
        Multiset<Class<?>> counts = getClassCounts();
        Multiset<Class<?>> sizes = getClassSizes();
        StringBuilder text = new StringBuilder(description + " footprint:\n");
        text.append(footprint("COUNT", "AVG", "SUM", "DESCRIPTION"));
        for (Class<?> type : getClasses()) {
            long count = counts.count(type);
            text.append(footprint(count, sizes.count(type) / count, sizes.count(type), type.getName()));
        }
        return text + footprint(totalCount(), "", totalSize(), "(total)") + "\n";
    }

    /** Writes a PNG file, or as in JOL nothing for an empty graph. */
    public void toImage(String fileName) throws IOException {
        if (!nodes.isEmpty()) {
            new GraphImage(byAddress(), startAddress(), endAddress()).write(fileName);
        }
    }

    private static String footprint(Object count, Object average, Object sum, String name) {
        return " " + Text.right(count, 9) + " " + Text.right(average, 9) + " " + Text.right(sum, 9) + "   " + name
                + "\n";
    }
}
