import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A few command lines that between them have every pair of the values in flags.txt. A seed picks one such cover. */
final class FlagCover {
    private static final int CANDIDATES = 200;

    private record Meeting(int choice, int value, int otherChoice, int otherValue) {
        boolean isIn(int[] row) {
            return row[choice] == value && row[otherChoice] == otherValue;
        }
    }

    private final List<String[]> choices;
    private final Set<Meeting> unmet = new LinkedHashSet<>();
    private final Random random;

    private FlagCover(long seed) throws IOException {
        random = new Random(seed);
        try (InputStream in = FlagCover.class.getResourceAsStream("flags.txt")) {
            choices = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#")).map(line -> line.split(" \\| ")).toList();
        }
        for (int a = 0; a < choices.size(); a++) {
            for (int b = a + 1; b < choices.size(); b++) {
                for (int x = 0; x < choices.get(a).length; x++) {
                    for (int y = 0; y < choices.get(b).length; y++) unmet.add(new Meeting(a, x, b, y));
                }
            }
        }
    }

    static List<String> of(long seed) throws IOException {
        FlagCover cover = new FlagCover(seed);
        List<String> lines = new ArrayList<>();
        while (!cover.unmet.isEmpty()) lines.add(cover.spell(cover.takeRow()));
        return lines;
    }

    /** Of some random rows that have the first unmet pair, the one with the most others. */
    private int[] takeRow() {
        Meeting first = unmet.iterator().next();
        int[] best = null;
        long most = 0;
        for (int i = 0; i < CANDIDATES; i++) {
            int[] row = choices.stream().mapToInt(values -> random.nextInt(values.length)).toArray();
            row[first.choice] = first.value;
            row[first.otherChoice] = first.otherValue;
            long met = unmet.stream().filter(meeting -> meeting.isIn(row)).count();
            if (met > most) best = row;
            most = Math.max(most, met);
        }
        int[] taken = best;
        unmet.removeIf(meeting -> meeting.isIn(taken));
        return taken;
    }

    private String spell(int[] row) {
        return IntStream.range(0, row.length).mapToObj(i -> choices.get(i)[row[i]]).filter(value -> !value.equals("-"))
                .collect(Collectors.joining(" "));
    }

    /** Runs Invariants under each line of a cover. The arguments are newvm and a seed. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> lines = of(Long.parseLong(arguments[1]));
        int failures = 0;
        for (String line : lines) {
            List<String> command = new ArrayList<>(List.of("timeout", "--signal=KILL", "300", arguments[0]));
            command.addAll(Arrays.asList(line.split(" ")));
            command.addAll(List.of("-cp", System.getProperty("java.class.path"), "Invariants"));
            Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (process.waitFor() == 0 && output.endsWith("all hold\n")) continue;
            failures++;
            System.out.printf("FAILED with status %d: %s%n%s", process.exitValue(), line, output);
        }
        System.out.printf("%d of %d sets of flags pass%n", lines.size() - failures, lines.size());
        System.exit(failures == 0 ? 0 : 1);
    }
}
