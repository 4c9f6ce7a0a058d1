package java.lang;

/**
 * From Java 21 on, javac ends every exhaustive switch by throwing this. Java 17's library lacks it, and without it such
 * a class would not even pass the verifier.
 */
public final class MatchException extends RuntimeException {
    private static final long serialVersionUID = 0L;

    public MatchException(String message, Throwable cause) {
        super(message, cause);
    }
}
