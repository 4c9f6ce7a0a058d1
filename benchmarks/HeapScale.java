/** Loads for benchmarks/heap-scale. */
public class HeapScale {
    static final class Node {
        final Node next;
        Object payload;

        Node(Node next) {
            this.next = next;
        }
    }

    static Node old;
    static final Object[] RING = new Object[4096];

    static Node list(int length) {
        Node head = null;
        for (int i = 0; i < length; i++) head = new Node(head);
        return head;
    }

    /** The first argument is the number of old nodes, the second the megabytes of garbage to make beside them. */
    public static void main(String[] args) {
        old = list(Integer.parseInt(args[0]));
        System.gc();
        for (int i = 0; i < Integer.parseInt(args[1]) * 1024; i++) RING[i & 4095] = new byte[1008];
        System.gc();
        int length = 0;
        for (Node node = old; node != null; node = node.next) length++;
        System.out.println("nodes " + length + " committed " + Runtime.getRuntime().totalMemory());
    }
}
