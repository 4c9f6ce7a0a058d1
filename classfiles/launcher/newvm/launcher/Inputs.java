package newvm.launcher;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/**
 * javac's only way to files. Its sources are those that newvm has handed over. It finds a class by listing the class's
 * package, so the packages that it lists on the class path are all that it can have learned from there.
 */
final class Inputs extends ForwardingJavaFileManager<StandardJavaFileManager> {
    final Set<String> listedPackages = new TreeSet<>();
    final Map<Source, String> neighbours = new HashMap<>();

    Inputs(StandardJavaFileManager files) throws IOException {
        super(files);
        files.setLocation(StandardLocation.SOURCE_PATH, List.of());
    }

    @Override
    public Iterable<JavaFileObject> list(Location location, String name, Set<JavaFileObject.Kind> kinds, boolean deep)
            throws IOException {
        if (location == StandardLocation.CLASS_PATH) listedPackages.add(name);
        if (location != StandardLocation.SOURCE_PATH) return super.list(location, name, kinds, deep);
        List<JavaFileObject> found = new ArrayList<>();
        neighbours.forEach((source, className) -> {
            if (className.substring(0, Math.max(0, className.lastIndexOf('.'))).equals(name)) found.add(source);
        });
        return found;
    }

    @Override
    public String inferBinaryName(Location location, JavaFileObject file) {
        return file instanceof Source ? neighbours.get(file) : super.inferBinaryName(location, file);
    }
}
