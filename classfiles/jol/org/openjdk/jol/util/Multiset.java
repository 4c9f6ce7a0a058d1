package org.openjdk.jol.util;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** A count for each key. */
public class Multiset<T> {
    private final Map<T, Long> counts = new LinkedHashMap<>();

    public void add(T key) {
        add(key, 1);
    }

    public void add(T key, long count) {
        counts.put(key, count(key) + count);
    }

    public void merge(Multiset<T> other) {
        for (T key : other.keys()) {
            add(key, other.count(key));
        }
    }

    public long count(T key) {
        return counts.getOrDefault(key, 0L);
    }

    public Collection<T> keys() {
        return counts.keySet();
    }

    /** The sum of the counts. */
    public long size() {
        long sum = 0;
        for (long count : counts.values()) {
            sum += count;
        }
        return sum;
    }
}
