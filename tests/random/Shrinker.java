import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Deletes statements and unwraps blocks for as long as a program still compiles and still fails. */
final class Shrinker {
    private final String name;
    private final List<String> reference;
    private final List<String> tested;
    private List<String> lines;

    Shrinker(String name, String source, List<String> reference, List<String> tested) {
        this.name = name;
        this.lines = source.lines().toList();
        this.reference = reference;
        this.tested = tested;
    }

    String shrink() throws IOException, InterruptedException {
        if (!adopt(lines)) throw new IllegalArgumentException(name + " does not fail on its own");
        for (int before = Integer.MAX_VALUE; lines.size() < before; ) {
            before = lines.size();
            // Uses come after declarations, so going backwards frees more in one pass.
            for (int line = lines.size() - 2; line > 1; line--) {
                if (line < lines.size() && !lines.get(line).strip().startsWith("}")) simplify(line);
            }
            System.err.println(lines.size() + " lines");
        }
        return String.join("\n", lines) + "\n";
    }

    private void simplify(int first) throws IOException, InterruptedException {
        List<String> without = new ArrayList<>(lines.subList(0, first));
        List<String> unwrapped = new ArrayList<>(without);
        int next = first + 1;
        for (int level = lines.get(first).endsWith("{") ? 1 : 0; level > 0; next++) {
            String line = lines.get(next);
            if (line.strip().startsWith("}")) level--;
            if (level > 0) unwrapped.add(line.substring(4));
            if (line.endsWith("{")) level++;
        }
        without.addAll(lines.subList(next, lines.size()));
        unwrapped.addAll(lines.subList(next, lines.size()));
        if (!adopt(without) && next > first + 1) adopt(unwrapped);
    }

    private boolean adopt(List<String> candidate) throws IOException, InterruptedException {
        try (Batch batch = new Batch(Map.of(name, String.join("\n", candidate)))) {
            if (!batch.compile().isEmpty()) return false;
            String expected = batch.run(reference).get(name);
            if (expected.startsWith(Batch.CRASH) || expected.equals(batch.run(tested).get(name))) return false;
        }
        lines = candidate;
        return true;
    }
}
