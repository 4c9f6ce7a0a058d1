package newvm.launcher;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Rows of text fields, in the file format of tools/launcher/source/rows.h. */
final class Rows {
    private final StringBuilder text = new StringBuilder();

    static List<List<String>> read(Path file) throws IOException {
        List<String> fields = List.of(Files.readString(file).split("\0", -1));
        List<List<String>> rows = new ArrayList<>();
        for (int at = 0; at < fields.size() - 1; ) {
            int end = at + 1 + Integer.parseInt(fields.get(at));
            rows.add(fields.subList(at + 1, end));
            at = end;
        }
        return rows;
    }

    void add(Object... fields) {
        text.append(fields.length).append('\0');
        for (Object field : fields) text.append(field.toString().replace('\0', ' ')).append('\0');
    }

    void write(Path file) throws IOException {
        Files.write(file, text.toString().getBytes(StandardCharsets.UTF_8));
    }
}
