package newvm.bench;

/** The classes that the workloads make objects of. */
final class Things {
    /** An object that is stored here has escaped, and lives until its place comes round again. */
    static final Object[] RING = new Object[256];

    private Things() {}

    static final class Point {
        final int x, y;
        Point(int x, int y) { this.x = x; this.y = y; }
        Point plus(Point other) { return new Point(x + other.x, y + other.y); }
        int dot(Point other) { return x * other.x + y * other.y; }
    }

    static class Base {
        long id;
        Base(long id) { this.id = id; }
    }

    static class Middle extends Base {
        int size;
        Middle(long id) { super(id); size = 3; }
    }

    static final class Leaf extends Middle {
        Object tag;
        double weight;
        byte flag;
        Leaf(long id) { super(id); flag = 1; }
    }

    static final class Node {
        final int value;
        final Node next;
        Node(int value, Node next) { this.value = value; this.next = next; }
    }

    record Pair(int first, int second) {}

    record Span(Pair from, Pair to) {
        int length() { return to.first() - from.first() + (to.second() ^ from.second()); }
    }

    interface Shape {
        int area();
    }

    record Square(int side) implements Shape {
        @Override public int area() { return side * side; }
    }

    record Rectangle(int width, int height) implements Shape {
        @Override public int area() { return width * height; }
    }

    record Triangle(int base, int height) implements Shape {
        @Override public int area() { return base * height / 2; }
    }

    static Shape shape(int i) {
        return switch (i % 3) {
            case 0 -> new Square(i & 255);
            case 1 -> new Rectangle(i & 255, 3);
            default -> new Triangle(i & 255, 5);
        };
    }
}
