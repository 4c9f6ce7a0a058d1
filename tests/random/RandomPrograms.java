import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs random programs interpreted and compiled, and compares their checksums. See tests/README.md. */
public final class RandomPrograms {
    private final Map<String, String> options = new HashMap<>(Map.of("--newvm", "", "--first", "1", "--count", "100",
            "--batch", "100", "--modes", "2", "--mode", "", "--reference", "", "--show", "", "--shrink", ""));
    private final Grammar grammar = Grammar.load();
    private long compilations;
    private long deoptimizations;
    private int failures;
    private final Deque<String> modes = new ArrayDeque<>();
    private int covers;

    private RandomPrograms(String[] arguments) throws IOException {
        for (int i = 0; i < arguments.length; i += 2) {
            if (i + 1 == arguments.length || options.replace(arguments[i], arguments[i + 1]) == null) {
                throw new IllegalArgumentException(arguments[i] + ": each of " + options.keySet() + " takes a value");
            }
        }
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        System.exit(new RandomPrograms(arguments).run() ? 0 : 1);
    }

    private boolean run() throws IOException, InterruptedException {
        if (has("--show")) {
            System.out.print(Generator.source(grammar, number("--show")));
        } else if (has("--shrink")) {
            int seed = number("--shrink");
            String source = Generator.source(grammar, seed);
            System.out.print(new Shrinker(Generator.className(seed), source, reference(), newvm(mode())).shrink());
        } else {
            int end = number("--first") + number("--count");
            for (int seed = number("--first"); seed < end; seed += number("--batch")) {
                compare(seed, Math.min(end, seed + number("--batch")));
            }
            System.out.printf("%d programs, %d compilations, %d deoptimisations, %d failures%n", number("--count"),
                    compilations, deoptimizations, failures);
            return failures == 0 && compilations > 0;
        }
        return true;
    }

    private void compare(int first, int end) throws IOException, InterruptedException {
        Map<String, String> sources = new LinkedHashMap<>();
        for (int seed = first; seed < end; seed++) {
            sources.put(Generator.className(seed), Generator.source(grammar, seed));
        }
        try (Batch batch = new Batch(sources)) {
            String complaints = batch.compile();
            if (!complaints.isEmpty()) throw new IllegalStateException("The grammar is wrong:\n" + complaints);
            Map<String, String> expected = batch.run(reference());
            for (int i = 0; i < (has("--mode") ? 1 : number("--modes")); i++) {
                String mode = mode();
                Path stats = batch.file("stats" + i);
                batch.run(newvm(mode + " --stats=" + stats)).forEach((name, outcome) -> {
                    if (outcome.equals(expected.get(name)) && !outcome.startsWith(Batch.CRASH)) return;
                    failures++;
                    System.out.printf("FAILED --shrink %s --mode '%s': %s, not %s%n", name.substring(1), mode, outcome,
                            expected.get(name));
                });
                compilations += counter(stats, "compiled_methods");
                deoptimizations += counter(stats, "deoptimizations");
            }
        }
    }

    /** A run that crashed has left no file. */
    private static long counter(Path stats, String name) throws IOException {
        if (!Files.exists(stats)) return 0;
        Matcher value = Pattern.compile(name + "\": ?(\\d+)").matcher(Files.readString(stats));
        return value.find() ? Long.parseLong(value.group(1)) : 0;
    }

    /** The lines of one cover after another, less those that compile nothing; every fourth runs on three threads. */
    private String mode() throws IOException {
        if (has("--mode")) return options.get("--mode");
        if (modes.isEmpty()) {
            FlagCover.of(number("--first") + covers++).stream().filter(line -> !line.contains("-Xint"))
                    .forEach(modes::add);
        }
        return modes.remove() + (modes.size() % 4 == 0 ? " -Dthreads=3" : "");
    }

    private List<String> reference() {
        return has("--reference") ? List.of(options.get("--reference"), "-Xint") : newvm("-Xint");
    }

    private List<String> newvm(String flags) {
        List<String> command = new ArrayList<>(List.of(options.get("--newvm")));
        command.addAll(List.of(flags.split(" ")));
        return command;
    }

    private boolean has(String option) {
        return !options.get(option).isEmpty();
    }

    private int number(String option) {
        return Integer.parseInt(options.get(option));
    }
}
