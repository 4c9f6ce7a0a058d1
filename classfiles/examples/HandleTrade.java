// "Handles make moving cheap and access dear." Run this with and without --access=handles. Each step along the ring
// takes one more load. A collection rewrites one word for each object and not one for each reference, but to find what
// is alive it must still follow every reference, now through a handle: -Xlog:gc+phases shows which phase gains.
// Run: newvm --access=handles -Xms256M -Xmx256M HandleTrade
public class HandleTrade {
    static final int ROUNDS = 5, RING = 500, STEPS = 2_000_000, OBJECTS = 20_000, REFERENCES = 32;

    static class Link {
        Link next;
    }

    static Object kept;

    static Link ring() {
        Link first = new Link(), last = first;
        for (int i = 1; i < RING; i++) last = last.next = new Link();
        return last.next = first;
    }

    static Link walk(Link link) {
        for (int i = 0; i < STEPS; i++) link = link.next;
        return link;
    }

    static Object[][] graph() {
        Object[][] nodes = new Object[OBJECTS][REFERENCES];
        for (int i = 0; i < OBJECTS; i++) {
            for (int edge = 0; edge < REFERENCES; edge++) nodes[i][edge] = nodes[(i + edge * 601) % OBJECTS];
        }
        return nodes;
    }

    public static void main(String[] args) {
        long access = Long.MAX_VALUE, moving = Long.MAX_VALUE;
        Link link = ring();
        for (int round = 0; round < ROUNDS; round++) {
            long start = System.nanoTime();
            link = walk(link);
            access = Math.min(access, System.nanoTime() - start);

            kept = graph(); // It is young, so the collection moves all of it.
            start = System.nanoTime();
            System.gc();
            moving = Math.min(moving, System.nanoTime() - start);
        }
        kept = link;
        System.out.printf("access: %.2f ns to follow a field%n", (double) access / STEPS);
        System.out.printf("moving: %.2f ms to collect %d objects with %d references to each%n",
                moving / 1e6, OBJECTS, REFERENCES);
    }
}
