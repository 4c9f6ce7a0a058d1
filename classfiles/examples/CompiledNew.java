// What `new` is once it is compiled. Watch the listing of `make`: load the TLAB's top, add the size, compare with its
// end, store the new top, then write the mark word, the klass and the fields. Only the slow path has a call.
// Run: newvm explain --asm CompiledNew
public class CompiledNew {
    static Point last;

    record Point(int x, int y) {}

    static Point make(int x, int y) {
        return new Point(x, y);
    }

    public static void main(String[] args) {
        for (int i = 0; i < 12_000; i++) last = make(i, 2);
        System.out.println(last.x);
    }
}
