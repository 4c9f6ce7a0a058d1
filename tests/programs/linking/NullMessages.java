// What a NullPointerException says about the action that failed and the origin of the null.
import java.util.List;
import java.util.function.Supplier;

public class NullMessages {
    static class Node {
        Node next;
        long value;
        Node[] children = new Node[2];
        Node self() { return this; }
        Node none(String text, Object[] objects, int number, List<String> list) { return null; }
        long follow() { return next.value; }
    }

    static Node shared;
    static int index = 1;

    static void run(int kind, Node node, int[] ints, Object[][] table, String text) throws Exception {
        byte[] bytes = null;
        switch (kind) {
            case 0 -> node.next.value = 1;
            case 1 -> index += shared.value;
            case 2 -> ints[0]++;
            case 3 -> bytes[0] = 1;
            case 4 -> index = ints.length;
            case 5 -> table[1][0] = text;
            case 6 -> table[index][0].hashCode();
            case 7 -> node.children[kind - 6].self();
            case 8 -> node.none(text, null, 1, null).follow();
            case 9 -> node.self().next.none(text, null, 1, null);
            case 10 -> node.follow();
            case 11 -> text.length();
            case 12 -> { synchronized (text) { index++; } }
            case 13 -> throw (Exception) (Object) text;
            case 14 -> (kind > 0 ? shared : node).self();
            case 15 -> throw new NullPointerException();
            case 16 -> throw new NullPointerException("explicit");
            case 17 -> index = ((Supplier<Integer>) () -> null).get();
            case 18 -> {
                Node ring = new Node();
                ring.children[0] = ring;
                ring.children[0].children[0].children[0].children[0].next.value++;
            }
            case 19 -> ((Node) null).self();
            case 20 -> System.arraycopy(ints, 0, ints, 0, 1);
            case 21 -> {
                try {
                    Integer.parseInt("x");
                } catch (NumberFormatException e) {
                    e.getCause().getMessage();
                }
            }
            case 22 -> "".contains(text);
            default -> new StringBuilder().append((char[]) null);
        }
    }

    public static void main(String[] args) throws Exception {
        for (int kind = 0; kind <= 23; kind++) {
            try {
                run(kind, new Node(), null, new Object[2][], null);
            } catch (NullPointerException e) {
                System.out.println(kind + ": " + e.getMessage());
            }
        }
    }
}
