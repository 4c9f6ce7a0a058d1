import org.openjdk.jol.info.*;

public class Graphs {
    static class Pair {
        Object first, second;
    }

    static class Other {
        Object left, right;
    }

    public static void main(String[] args) throws Exception {
        Pair inner = new Pair(), root = new Pair();
        inner.first = new long[10];
        root.first = root.second = new Object[] {null, inner, root};

        GraphLayout graph = GraphLayout.parseInstance(root);
        for (Class<?> type : graph.getClasses()) {
            System.out.println(type.getName() + " " + graph.getClassCounts().count(type) + " " + graph.getClassSizes().count(type));
        }
        graph.addresses().stream().map(graph::record)
                .map(record -> record.depth() + " " + record.klass().getSimpleName() + " " + record.size() + " " + record.path())
                .sorted().forEach(System.out::println);
        GraphStats stats = GraphStats.parseInstance(root, inner);
        System.out.println(stats.totalCount() + " " + stats.totalSize() + " " + graph.record(1));

        ClassLayout pair = ClassLayout.parseClass(Pair.class);
        for (Object other : new Object[] {root, new Other(), 1L, new int[2]}) {
            ClassLayout layout = ClassLayout.parseInstance(other);
            System.out.print(pair.equals(layout) + "," + (pair.hashCode() == layout.hashCode()) + " ");
        }
        System.out.println();
        graph.toImage(args[0]);
    }
}
