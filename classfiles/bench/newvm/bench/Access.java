package newvm.bench;

import java.util.Random;

/** The group "access": what handles are said to make dear, and what they are said to make cheap. */
final class Access {
    private static final int LINKS = 4096;
    private static final int VERTICES = 1024;
    private static final int EDGES = 32;

    private static final class Link {
        Link next;
        int weight;
    }

    private static final Link CHAIN = ring();

    private Access() {}

    /** In an order that no prefetcher can guess, and small enough to stay in the cache. */
    private static Link ring() {
        Link[] links = new Link[LINKS];
        Random random = new Random(1);
        for (int i = 0; i < LINKS; i++) {
            int other = random.nextInt(i + 1);
            links[i] = links[other];
            links[other] = new Link();
        }
        for (int i = 0; i < LINKS; i++) {
            links[i].next = links[(i + 1) % LINKS];
            links[i].weight = i;
        }
        return links[0];
    }

    static long chase(int n) {
        long sum = 0;
        Link link = CHAIN;
        for (int i = 0; i < n; i++, link = link.next) sum += link.weight;
        return sum;
    }

    /** Garbage lies before and between the vertices, so a collection moves them all. */
    private static Object[][] newGraph() {
        Object[][] vertices = new Object[VERTICES][];
        for (int i = 0; i < VERTICES; i++) {
            Meter.kept = new Object();
            vertices[i] = new Object[EDGES];
        }
        for (int i = 0; i < VERTICES; i++) {
            for (int edge = 0; edge < EDGES; edge++) vertices[i][edge] = vertices[(i * 31 + edge * 17) % VERTICES];
        }
        return vertices;
    }

    /** An operation is one vertex: made, linked, and moved by a full collection. */
    static long collectGraph(int n) {
        long sum = 0;
        for (int made = 0; made < n; made += 16 * VERTICES) {
            Object[][][] graphs = new Object[16][][];
            for (int i = 0; i < graphs.length; i++) graphs[i] = newGraph();
            System.gc();
            for (Object[][] each : graphs) sum += each[1][0] == each[31] ? each.length : 0;
        }
        return sum;
    }
}
