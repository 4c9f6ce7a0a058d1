package newvm.bench;

import java.util.ArrayList;
import java.util.List;

/** The bundled workloads. With no argument it lists them for `newvm bench`; with a name it measures that one. */
public final class Catalog {
    /** `flags` are VM options that the workload needs in every mode, on HotSpot too, separated by spaces. */
    private record Workload(String group, String name, Loop loop, String description, String flags) {}

    private static final List<Workload> ALL = new ArrayList<>();

    private Catalog() {}

    private static void add(String group, String name, Loop loop, String description, String... flags) {
        ALL.add(new Workload(group, name, loop, description, String.join(" ", flags)));
    }

    static {
        add("heap", "object", Escaping::object, "a bare Object, stored");
        add("heap", "point", Escaping::point, "a Point of two ints, stored");
        add("heap", "subclass", Escaping::subclass, "a chain of three constructors, stored");
        add("heap", "int-array", Escaping::intArray, "an int[] of 1 to 16, stored");
        add("heap", "byte-array", Escaping::byteArray, "a byte[1024], stored");
        add("heap", "trees", Escaping::trees, "a node of a binary tree that survives a while");
        add("heap", "two-threads", Escaping::twoThreads, "a stored Point, on two threads at once");
        add("heap", "records", Escaping::records, "a record that holds two records, stored");
        add("heap", "boxes", Escaping::boxes, "an Integer and a Long, stored");
        add("heap", "linked-nodes", Escaping::linkedNodes, "a node of a linked list of up to 64");
        add("heap", "nested-arrays", Escaping::nestedArrays, "an int[3][4], stored");
        add("heap", "polymorphic", Escaping::polymorphic, "one of three shapes, stored, and a call on an older one");
        add("heap", "strings", Escaping::strings, "a string from a StringBuilder, stored");

        add("local", "vectors", Contained::vectors, "three Points that never leave the loop");
        add("local", "array", Contained::array, "an int[3] that never leaves the loop");
        add("local", "locked", Contained::locked, "an object that is locked twice and dropped");
        add("local", "iterator", Contained::iterator, "a for-each loop over a list of four");
        add("local", "local-records", Contained::records, "a record of records that never leaves the loop");
        add("local", "builder", Contained::builder, "a builder and the record it builds, both dropped");
        add("local", "local-boxes", Contained::boxes, "a Double and a Long passed through a generic method");
        add("local", "optional", Contained::optional, "Optional.of, map and orElse");
        add("local", "lambda", Contained::lambda, "a capturing lambda, called and dropped");
        add("local", "local-nested", Contained::nestedArrays, "a 2 by 2 matrix that never leaves the loop");

        add("partial", "rare-escape", Partial::rareEscape, "an object that is stored 1 time in 256");
        add("partial", "merge", Partial::merge, "a Point made in either branch of a condition");
        add("partial", "loop-carried", Partial::loopCarried, "a Point carried from round to round");
        add("partial", "rare-chain", Partial::rareChain, "two linked nodes that are stored 1 time in 256");
        add("partial", "optional-empty", Partial::optionalOrEmpty, "an Optional that is empty 1 time in 8");
        add("partial", "cache-key", Partial::cacheKey, "a record that is kept only when a cache misses");
        add("partial", "either-shape", Partial::eitherShape, "one of two shapes, called and dropped");

        add("compute", "calls", Compute::calls, "a recursive call");
        add("compute", "sieve", Compute::sieve, "a number in the sieve of Eratosthenes");
        add("compute", "dispatch", Compute::dispatch, "an interface call with three targets");
        add("compute", "matrix", Compute::matrix, "a multiply-add in a product of nested arrays");

        add("threads", "tlab-1", Escaping::point, "a stored Point from a TLAB");
        add("threads", "eden-cas-1", Escaping::point, "a stored Point from shared eden", "-XX:-UseTLAB");
        add("threads", "tlab-2", Escaping::twoThreads, "a stored Point from a TLAB, on two threads");
        add("threads", "eden-cas-2", Escaping::twoThreads, "a stored Point from shared eden, on two threads",
                "-XX:-UseTLAB");
        add("threads", "biased-lock", Sharing::alone, "a synchronized block on a biased lock",
                "-XX:+UseBiasedLocking", "-XX:BiasedLockingStartupDelay=0");
        add("threads", "thin-lock", Sharing::alone, "a synchronized block on a stack lock", "-XX:-UseBiasedLocking");
        add("threads", "inflated-lock", Sharing::inflated, "a synchronized block on a monitor that nobody else wants");
        add("threads", "contended-lock", Sharing::contended, "a synchronized block that two threads compete for");
    }

    public static void main(String[] args) throws Throwable {
        for (Workload each : ALL) {
            if (args.length == 0) {
                System.out.println(String.join("\t", each.group, each.name, each.description, each.flags));
            } else if (each.name.equals(args[0])) {
                Meter.measure(each.loop, true);
            }
        }
    }
}
