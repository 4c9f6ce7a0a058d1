package newvm.launcher;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Drives javac for newvm, on the JDK's own VM. It tries the forms of a source in turn, the user's own text first, and
 * supplies a name only after javac has missed it: so what compiles as it stands is never altered, and the user's
 * classes win. tools/launcher/source/javac.cpp writes the job and reads the report.
 */
final class Compile {
    private static final int UNPARSED = 1000; // added to the errors of a form that is not even Java's syntax
    private static final Pattern NAME = Pattern.compile("\\p{javaJavaIdentifierPart}+");

    private final Path folder;
    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager files = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    private final Inputs inputs = new Inputs(files);
    private final List<String> options = new ArrayList<>();
    private final Map<String, Source> sources = new HashMap<>();
    private final List<Source> forms = new ArrayList<>();
    private final Map<String, Source> spares = new HashMap<>(); // by a class that the file's name does not show
    private Locale locale = Locale.ROOT;
    private boolean exportsContended;

    private record Attempt(Set<Source> roots, Path output, int badness, Rows report) {}

    private Compile(Path folder) throws IOException, URISyntaxException {
        this.folder = folder;
        for (List<String> row : Rows.read(folder.resolve("job"))) {
            String first = row.get(1);
            switch (row.get(0)) {
                case "option" -> options.add(first);
                case "locale" -> locale = Locale.forLanguageTag(first);
                case "source" -> sources.put(first, new Source(
                        first, row.get(2), Files.readString(folder.resolve(first)), Integer.parseInt(row.get(3))));
                case "form" -> forms.add(sources.get(first));
                case "neighbour" -> inputs.neighbours.put(sources.get(first), row.get(2));
                case "spare" -> spares.put(row.get(2), sources.get(first));
                default -> throw new IllegalArgumentException(row.get(0));
            }
        }
    }

    public static void main(String[] args) throws IOException, URISyntaxException {
        new Compile(Path.of(args[0])).run();
    }

    private void run() throws IOException, URISyntaxException {
        Attempt best = null;
        for (Source form : forms) {
            Attempt attempt = attempt(form);
            // The user's own text is tried first, but of a snippet it makes the least helpful errors.
            boolean onTie = best != null && best.roots.contains(forms.get(0));
            if (best == null || attempt.badness < best.badness + (onTie ? 1 : 0)) best = attempt;
            if (best.badness == 0) break;
        }
        Rows report = best.report;
        for (Path entry : files.getLocationAsPaths(StandardLocation.CLASS_PATH)) report.add("entry", entry);
        for (String name : inputs.listedPackages) report.add("package", name.replace('.', '/'));
        report.add("output", best.output.getFileName());
        report.add("badness", best.badness);
        report.write(folder.resolve("report"));
    }

    private Attempt attempt(Source form) throws IOException, URISyntaxException {
        Set<Source> roots = new LinkedHashSet<>(List.of(form));
        for (Source source : sources.values()) source.imports.clear();
        while (true) {
            Path output = Files.createTempDirectory(folder, "output");
            files.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(output));
            for (Source source : sources.values()) source.wasRead = false;
            List<Diagnostic<? extends JavaFileObject>> errors = new ArrayList<>();
            JavacTask task = (JavacTask) javac.getTask(null, inputs, diagnostic -> {
                if (diagnostic.getKind() == Diagnostic.Kind.ERROR) errors.add(diagnostic);
            }, options, null, roots);
            task.parse();
            boolean parsed = errors.isEmpty();
            if (parsed) task.generate();
            if (!supply(errors, roots)) {
                return new Attempt(roots, output, errors.size() + (parsed ? 0 : UNPARSED), report(form, roots, errors));
            }
        }
    }

    /** False if there is nothing more to give. */
    private boolean supply(List<Diagnostic<? extends JavaFileObject>> errors, Set<Source> roots)
            throws URISyntaxException {
        List<String> missing = errors.stream().map(Compile::missingName).toList();
        boolean supplied = false;
        for (String name : missing) supplied |= spares.containsKey(name) && roots.add(spares.get(name));
        if (supplied) return true;
        for (int i = 0; i < errors.size(); i++) {
            String name = missing.get(i).isEmpty() ? null : Supplies.importFor(missing.get(i));
            if (name != null) supplied |= ((Source) errors.get(i).getSource()).imports.add(name);
        }
        if (supplied || supplyContended(errors)) return true;
        if (hasTestAnnotations(roots)) return false;
        return errors.stream().anyMatch(error -> error.getCode().equals("compiler.err.doesnt.exist")
                && error.getMessage(Locale.ROOT).contains("org.junit")) && roots.addAll(Supplies.testAnnotations());
    }

    /** Articles have Java 8's annotation, which has since moved to a package that is not exported. */
    private boolean supplyContended(List<Diagnostic<? extends JavaFileObject>> errors) {
        boolean supplied = false;
        for (Diagnostic<? extends JavaFileObject> error : errors) {
            if (!(error.getSource() instanceof Source source)) continue;
            String message = error.getMessage(Locale.ROOT);
            if (message.contains("Contended") && message.contains("sun.misc")) {
                supplied |= source.rename(Supplies.CONTENDED_OF_JAVA_8, Supplies.CONTENDED);
            } else if (message.contains("jdk.internal.vm.annotation") && !exportsContended
                    && source.getCharContent(true).contains("Contended")) {
                exportsContended = supplied = options.add(Supplies.EXPORT_OF_CONTENDED);
            }
        }
        return supplied;
    }

    private boolean hasTestAnnotations(Set<Source> roots) {
        return roots.stream().anyMatch(source -> !sources.containsKey(source.id));
    }

    /** The name that javac could not find, if it stands alone or first, as Map does in Map.Entry. Else empty. */
    private static String missingName(Diagnostic<? extends JavaFileObject> error) {
        boolean isAlone = error.getCode().matches("compiler\\.err\\.cant\\.resolve(\\.location)?")
                && error.getPosition() == error.getStartPosition();
        if (!isAlone && !error.getCode().equals("compiler.err.doesnt.exist")) return "";
        if (!(error.getSource() instanceof Source source) || error.getStartPosition() < 0) return "";
        // The source may have been given imports since, so this must be asked before any is.
        Matcher name = NAME.matcher(source.getCharContent(true));
        return name.find((int) error.getStartPosition()) ? name.group() : "";
    }

    private Rows report(Source form, Set<Source> roots, List<Diagnostic<? extends JavaFileObject>> errors) {
        Rows report = new Rows();
        report.add("form", form.id);
        if (hasTestAnnotations(roots)) report.add("supplied", "@Test");
        if (exportsContended) report.add("supplied", Supplies.CONTENDED);
        for (Source source : sources.values()) {
            if (source.wasRead) report.add("read", source.id);
            for (String name : source.imports) report.add("supplied", name);
        }
        for (Diagnostic<? extends JavaFileObject> error : errors) {
            if (error.getCode().matches(".*(preview|feature\\.not\\.supported).*")) report.add("newer", error.getCode());
            if (error.getSource() instanceof Source source && sources.containsKey(source.id)) {
                int[] place = source.place(Math.max(0, error.getPosition()));
                report.add("error", error.getMessage(locale), source.id, place[0], place[1]);
            } else {
                report.add("error", error.getMessage(locale));
            }
        }
        return report;
    }
}
