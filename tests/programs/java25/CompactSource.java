// stdin: 小明
sealed interface Shape permits Circle, Box, Kind {}
record Circle(double radius) implements Shape {}
record Box(int width, Shape inside) implements Shape {}
enum Kind implements Shape { POINT, LINE }

static class Checked extends ArrayList<String> {
    private static final long serialVersionUID = 1;
    final int size;

    Checked(int size) {
        if (size < 0) {
            throw new IllegalArgumentException("negative");
        }
        this.size = size;
        super(size);
    }
}

String describe(Shape shape) {
    return switch (shape) {
        case null -> "nothing";
        case Kind.POINT -> "a point";
        case Kind kind -> "a " + kind;
        case Circle(double radius) when radius > 1 -> "a large circle";
        case Circle _ -> "a circle";
        case Box(int width, Circle(var radius)) -> width + " around " + radius;
        case Box(_, var inside) -> "a box of " + describe(inside);
    };
}

void main() {
    IO.println("你好，" + IO.readln("name? "));
    for (Shape shape : Arrays.asList(null, Kind.POINT, Kind.LINE, new Circle(2), new Circle(1),
            new Box(3, new Circle(0.5)), new Box(1, Kind.POINT))) {
        IO.println(describe(shape));
    }
    IO.println(new Checked(4).size);

    SequencedMap<String, Integer> map = new LinkedHashMap<>(Map.of("b", 2));
    map.putFirst("a", 1);
    map.putLast("c", 3);
    IO.println(map.reversed() + " " + List.of(1, 2, 3).reversed() + " " + new TreeSet<>(map.keySet()).getLast());

    IO.println(Stream.of(1, 2, 3, 4, 5).gather(Gatherers.windowSliding(2)).toList());
    IO.println(Stream.of(1, 2, 3, 4, 5).gather(Gatherers.scan(() -> 0, Integer::sum)).toList());
    IO.println(Stream.of(1, 2, 3, 4, 5).gather(Gatherers.mapConcurrent(2, n -> n * n)).toList());
    IO.println(Math.clamp(12, 0, 10) + " " + "ab".repeat(2).indexOf('a', 1, 4) + " " + 2e23);
    IO.println(new java.text.DecimalFormat("#,##0.00").format(1234.5) + " " + Runtime.version().feature());
}
