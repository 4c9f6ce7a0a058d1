/** What random programs throw: it takes an object with it. */
final class Thrown extends RuntimeException {
    private static final long serialVersionUID = 1;
    static final Thrown SHARED = new Thrown(null, 0);

    final transient Object payload;
    final int number;

    Thrown(Object payload, int number) {
        super(null, null, false, false);
        this.payload = payload;
        this.number = number;
    }
}
