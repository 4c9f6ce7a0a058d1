import java.util.Scanner;

// Something of each kind to stop at and look into.
public class Walk {
    static class Node {
        Node next;

        Node(Node next) {
            this.next = next;
        }
    }

    static Node[] kept;

    static long twice(long value) {
        return value * 2;
    }

    static void work() {
        new Node(null);
    }

    public static void main(String[] args) throws InterruptedException {
        long answer = twice(21);
        Node list = new Node(new Node(null));
        kept = new Node[] {null, list};
        String 名字 = "小明";
        list.hashCode();
        Thread helper = new Thread(Walk::work, "helper");
        helper.start();
        helper.join();
        if (args.length > 0) System.out.println("read " + new Scanner(System.in).nextLine());
        System.out.println("answer " + answer);
        System.exit(7);
    }
}
