// flags: -Xms400m -Xmx400m -Xmn100m
// only: default
// Checks that young and full collections get through a ten-million-node list, which recursion could not.
public class TenMillionNodes {
    static final class Link {
        final Link next;

        Link(Link next) {
            this.next = next;
        }
    }

    public static void main(String[] args) {
        Link head = null;
        for (int i = 0; i < 10_000_000; i++) head = new Link(head);
        System.gc();
        int length = 0;
        for (Link link = head; link != null; link = link.next) length++;
        System.out.println(length);
    }
}
