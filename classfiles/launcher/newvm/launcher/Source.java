package newvm.launcher;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.tools.SimpleJavaFileObject;

/** A source as javac sees it: under the user's file name, whatever it declares, and with the imports that it lacked. */
final class Source extends SimpleJavaFileObject {
    final String id;
    final Set<String> imports = new LinkedHashSet<>();
    boolean wasRead;
    private String text;
    private final int importsAt;

    Source(String id, String fileName, String text, int importsAt) throws URISyntaxException {
        super(new URI("source", null, "/" + id + "/" + fileName, null), Kind.SOURCE);
        this.id = id;
        this.text = text;
        this.importsAt = importsAt;
    }

    @Override
    public boolean isNameCompatible(String name, Kind kind) {
        return kind == Kind.SOURCE && (!name.endsWith("-info") || getName().endsWith("/" + name + ".java"));
    }

    /** The imports take no line of their own, so every line keeps its number. */
    @Override
    public String getCharContent(boolean ignoreEncodingErrors) {
        wasRead = true;
        StringBuilder content = new StringBuilder(text.substring(0, importsAt));
        for (String name : imports) content.append("import ").append(name).append(';');
        return content.append(text.substring(importsAt)).toString();
    }

    /** False if the text does not have that name. */
    boolean rename(String from, String to) {
        boolean hasIt = text.contains(from);
        text = text.replace(from, to);
        return hasIt;
    }

    /** The line, from 1, and the column, from 0, that an offset of javac's has without those imports. */
    int[] place(long offset) {
        int added = getCharContent(true).length() - text.length();
        int at = (int) Math.min(offset <= importsAt ? offset : Math.max(importsAt, offset - added), text.length());
        String before = text.substring(0, at);
        return new int[] {1 + (int) before.chars().filter(c -> c == '\n').count(), at - before.lastIndexOf('\n') - 1};
    }
}
