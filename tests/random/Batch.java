import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Programs that share one call of javac and one start of the VM, which cost more than a program does. */
final class Batch implements AutoCloseable {
    static final String CRASH = "crash: ";
    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
    private static final StandardJavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);
    private static final String SUPPORT = System.getProperty("java.class.path");

    private final Path folder = Files.createTempDirectory("random-programs");
    private final Map<String, String> sources;

    /** The sources are by class name. */
    Batch(Map<String, String> sources) throws IOException {
        this.sources = sources;
    }

    /** Gives javac's complaints, which are empty if all is well. */
    String compile() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Map.Entry<String, String> source : sources.entrySet()) {
            files.add(Files.writeString(folder.resolve(source.getKey() + ".java"), source.getValue()));
        }
        StringWriter messages = new StringWriter();
        List<String> options = List.of("-proc:none", "-cp", SUPPORT, "-sourcepath", "", "-d", folder.toString());
        var units = FILES.getJavaFileObjectsFromPaths(files);
        return JAVAC.getTask(messages, FILES, null, options, null, units).call() ? "" : messages.toString();
    }

    /** Each program's checksum, or what it crashed with. A crash does not keep the later programs from running. */
    Map<String, String> run(List<String> vm) throws IOException, InterruptedException {
        Map<String, String> outcomes = new LinkedHashMap<>();
        List<String> waiting = new ArrayList<>(sources.keySet());
        File out = folder.resolve("out").toFile();
        File err = folder.resolve("err").toFile();
        while (!waiting.isEmpty()) {
            List<String> command = new ArrayList<>(vm);
            command.addAll(List.of("-cp", SUPPORT + ":" + folder, "Edges"));
            command.addAll(waiting);
            Process process = new ProcessBuilder(command).redirectOutput(out).redirectError(err).start();
            boolean ended = waitWhilePrinting(process, out);
            for (String line : Files.readAllLines(out.toPath())) {
                String[] parts = line.split(" ", 2);
                if (waiting.remove(parts[0])) outcomes.put(parts[0], parts[1]);
            }
            if (waiting.isEmpty()) break;
            String error = Files.readString(err.toPath()).lines().filter(line -> !line.startsWith("newvm warning"))
                    .findFirst().orElse("status " + process.exitValue());
            outcomes.put(waiting.remove(0), CRASH + (ended ? error : "it hangs"));
        }
        return outcomes;
    }

    private static boolean waitWhilePrinting(Process process, File out) throws InterruptedException {
        for (long printed = -1; printed != out.length(); ) {
            printed = out.length();
            if (process.waitFor(60, TimeUnit.SECONDS)) return true;
        }
        process.destroyForcibly().waitFor();
        return false;
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) Files.delete(file);
        }
    }
}
