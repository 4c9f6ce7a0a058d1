// Code that gets hot inside a class's initialiser still makes other threads wait for the initialiser's end.
public class BusyInitialiser {
    static final class Table {
        static int total;
        static final Thread READER = new Thread(BusyInitialiser::read);

        static {
            for (int i = 0; i < 200000; i++) add(i);
            for (int i = 0; i < 200000; i++) peek();
            READER.start();
            for (int i = 0; i < 2000000; i++) add(new Table().one());
        }

        static void add(int amount) { total += amount; }

        int one() { return total == 0 ? 0 : 1; }
    }

    static int peek() { return Table.total; }

    static void read() { System.out.println("the reader sees " + peek()); }

    public static void main(String[] args) throws InterruptedException {
        Table.READER.join();
    }
}
