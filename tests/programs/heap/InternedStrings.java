// flags: -Xmx16m
// also: --stress=gc
// Checks that interned strings keep their identity as they move and age, and that unused ones do not fill the heap.
public class InternedStrings {
    public static void main(String[] args) {
        String[] kept = new String[100];
        for (int i = 0; i < 20_000; i++) {
            String text = (i + "-".repeat(1000)).intern();
            if (i % 200 == 0) kept[i / 200] = text;
            if (i == 10_000) System.gc();
        }
        int same = 0;
        for (String text : kept) if (new String(text).intern() == text) same++;
        System.out.println(same);
    }
}
