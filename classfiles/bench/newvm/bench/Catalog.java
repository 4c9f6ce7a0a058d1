package newvm.bench;

import java.util.ArrayList;
import java.util.List;

/** The bundled workloads. With no argument it lists them for `newvm bench`; with a name it measures that one. */
public final class Catalog {
    /**
     * `description` is an entry of tools/messages/workload.po. `flags` are VM options that the workload needs in every
     * mode, on HotSpot too, separated by spaces.
     */
    private record Workload(String group, String name, Loop loop, String description, String flags) {}

    private static final List<Workload> ALL = new ArrayList<>();

    private Catalog() {}

    private static void add(String group, String name, Loop loop, String description, String... flags) {
        ALL.add(new Workload(group, name, loop, description, String.join(" ", flags)));
    }

    static {
        add("heap", "object", Escaping::object, "workload:object");
        add("heap", "point", Escaping::point, "workload:point");
        add("heap", "subclass", Escaping::subclass, "workload:subclass");
        add("heap", "int-array", Escaping::intArray, "workload:int-array");
        add("heap", "byte-array", Escaping::byteArray, "workload:byte-array");
        add("heap", "trees", Escaping::trees, "workload:trees");
        add("heap", "two-threads", Escaping::twoThreads, "workload:two-threads");
        add("heap", "records", Escaping::records, "workload:records");
        add("heap", "boxes", Escaping::boxes, "workload:boxes");
        add("heap", "linked-nodes", Escaping::linkedNodes, "workload:linked-nodes");
        add("heap", "nested-arrays", Escaping::nestedArrays, "workload:nested-arrays");
        add("heap", "polymorphic", Escaping::polymorphic, "workload:polymorphic");
        add("heap", "strings", Escaping::strings, "workload:strings");

        add("local", "vectors", Contained::vectors, "workload:vectors");
        add("local", "array", Contained::array, "workload:array");
        add("local", "locked", Contained::locked, "workload:locked");
        add("local", "iterator", Contained::iterator, "workload:iterator");
        add("local", "local-records", Contained::records, "workload:local-records");
        add("local", "builder", Contained::builder, "workload:builder");
        add("local", "local-boxes", Contained::boxes, "workload:local-boxes");
        add("local", "optional", Contained::optional, "workload:optional");
        add("local", "lambda", Contained::lambda, "workload:lambda");
        add("local", "local-nested", Contained::nestedArrays, "workload:local-nested");

        add("partial", "rare-escape", Partial::rareEscape, "workload:rare-escape");
        add("partial", "merge", Partial::merge, "workload:merge");
        add("partial", "loop-carried", Partial::loopCarried, "workload:loop-carried");
        add("partial", "rare-chain", Partial::rareChain, "workload:rare-chain");
        add("partial", "optional-empty", Partial::optionalOrEmpty, "workload:optional-empty");
        add("partial", "cache-key", Partial::cacheKey, "workload:cache-key");
        add("partial", "either-shape", Partial::eitherShape, "workload:either-shape");

        add("compute", "calls", Compute::calls, "workload:calls");
        add("compute", "sieve", Compute::sieve, "workload:sieve");
        add("compute", "dispatch", Compute::dispatch, "workload:dispatch");
        add("compute", "matrix", Compute::matrix, "workload:matrix");

        add("text", "concat", Text::concat, "workload:concat");
        add("text", "append", Text::append, "workload:append");
        add("text", "split", Text::split, "workload:split");
        add("text", "utf8", Text::utf8, "workload:utf8");
        add("text", "utf8-chinese", Text::utf8Chinese, "workload:utf8-chinese");
        add("text", "format", Text::format, "workload:format");
        add("text", "utf16", Text::utf16, "workload:utf16");
        add("text", "chars", Text::chars, "workload:chars");
        add("text", "compare", Text::compare, "workload:compare");
        add("text", "regex", Text::regex, "workload:regex");

        add("collections", "list", Containers::list, "workload:list");
        add("collections", "hash-map", Containers::hashMap, "workload:hash-map");
        add("collections", "tree-map", Containers::treeMap, "workload:tree-map");
        add("collections", "concurrent-map", Containers::concurrentMap, "workload:concurrent-map");
        add("collections", "queues", Containers::queues, "workload:queues");
        add("collections", "atomics", Containers::atomics, "workload:atomics");
        add("collections", "stream", Containers::stream, "workload:stream");
        add("collections", "decimal", Containers::decimal, "workload:decimal");
        add("collections", "big-integer", Containers::bigInteger, "workload:big-integer");

        add("bulk", "zero", Bulk::zero, "workload:zero");
        add("bulk", "copy", Bulk::copy, "workload:copy");
        add("bulk", "fill-sum", Bulk::fillAndSum, "workload:fill-sum");
        add("bulk", "element-wise", Bulk::elementWise, "workload:element-wise");
        add("bulk", "array-equals", Bulk::arrayEquals, "workload:array-equals");
        add("bulk", "buffer", Bulk::buffer, "workload:buffer");
        add("bulk", "buffer-views", Bulk::bufferViews, "workload:buffer-views");

        add("ways", "clone", Ways::cloned, "workload:clone");
        add("ways", "clone-array", Ways::clonedArrays, "workload:clone-array");
        add("ways", "constructor", Ways::constructor, "workload:constructor");
        add("ways", "factory", Ways::factory, "workload:factory");
        add("ways", "handle", Ways::handle, "workload:handle");
        add("ways", "reflect-array", Ways::reflectedArrays, "workload:reflect-array");
        add("ways", "exception", Ways::exception, "workload:exception");

        add("access", "chase", Access::chase, "workload:chase");
        add("access", "collect-graph", Access::collectGraph, "workload:collect-graph");

        add("threads", "tlab-1", Escaping::point, "workload:tlab-1");
        add("threads", "eden-cas-1", Escaping::point, "workload:eden-cas-1", "-XX:-UseTLAB");
        add("threads", "tlab-2", Escaping::twoThreads, "workload:tlab-2");
        add("threads", "eden-cas-2", Escaping::twoThreads, "workload:eden-cas-2", "-XX:-UseTLAB");
        add("threads", "biased-lock", Sharing::alone, "workload:biased-lock",
                "-XX:+UseBiasedLocking", "-XX:BiasedLockingStartupDelay=0");
        add("threads", "thin-lock", Sharing::alone, "workload:thin-lock", "-XX:-UseBiasedLocking");
        add("threads", "inflated-lock", Sharing::inflated, "workload:inflated-lock");
        add("threads", "contended-lock", Sharing::contended, "workload:contended-lock");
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
