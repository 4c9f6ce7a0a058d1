package org.openjdk.jol.info;

import java.util.List;

/** The number and size of all that some objects reach. Unlike a {@link GraphLayout}, it keeps none of them alive. */
public final class GraphStats {
    private final long count;
    private final long size;

    private GraphStats(List<GraphPathRecord> records) {
        count = records.size();
        size = GraphWalk.totalSize(records);
    }

    public static GraphStats parseInstance(Object... roots) {
        return new GraphStats(GraphWalk.from(roots));
    }

    public long totalCount() {
        return count;
    }

    public long totalSize() {
        return size;
    }
}
