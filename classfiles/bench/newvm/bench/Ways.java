package newvm.bench;

import static newvm.bench.Things.RING;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.Arrays;

/** The group "ways": objects that are made with no `new` in the program. */
final class Ways {
    public static final class Cell implements Cloneable {
        int count = 1;
        int size;
        long stamp;

        public Cell() {}

        public Cell(int size) { this.size = size; }

        public static Cell of(int size) { return new Cell(size); }

        Cell copy() throws CloneNotSupportedException { return (Cell) clone(); }
    }

    /** Apart, so that no other workload starts java.lang.invoke. */
    private static final class Handles {
        static final MethodHandle MAKE = constructor();

        private static MethodHandle constructor() {
            try {
                return MethodHandles.lookup().findConstructor(Cell.class, MethodType.methodType(void.class, int.class));
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static final Cell[] CELLS = {new Cell(), new Cell(1), new Cell(2), new Cell(3), new Cell(4), new Cell(5)};
    private static final Class<?>[] ELEMENTS = {String.class, Cell.class, int.class, Object.class};

    private Ways() {}

    private static int keep(int i, Cell cell) {
        RING[i & 255] = cell;
        return cell.count + cell.size;
    }

    static long cloned(int n) throws CloneNotSupportedException {
        long sum = 0;
        for (int i = 0; i < n; i++) sum += keep(i, CELLS[i & 3].copy());
        return sum;
    }

    static long clonedArrays(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Cell[] same = CELLS.clone();
            Cell[] longer = Arrays.copyOf(same, 8);
            RING[i & 255] = longer;
            sum += longer[i & 3].size;
        }
        return sum;
    }

    static long constructor(int n) throws ReflectiveOperationException {
        Constructor<Cell> make = Cell.class.getConstructor();
        long sum = 0;
        for (int i = 0; i < n; i++) sum += keep(i, make.newInstance());
        return sum;
    }

    static long factory(int n) throws ReflectiveOperationException {
        Method make = Cell.class.getMethod("of", int.class);
        long sum = 0;
        for (int i = 0; i < n; i++) sum += keep(i, (Cell) make.invoke(null, i & 1023));
        return sum;
    }

    static long reflectedArrays(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Object array = Array.newInstance(ELEMENTS[i & 3], 1 + (i & 7));
            RING[i & 255] = array;
            sum += Array.getLength(array);
        }
        return sum;
    }

    static long handle(int n) throws Throwable {
        long sum = 0;
        for (int i = 0; i < n; i++) sum += keep(i, (Cell) Handles.MAKE.invokeExact(i & 1023));
        return sum;
    }

    static long exception(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            try {
                sum += Integer.parseInt((i & 3) == 0 ? "n/a" : "42");
            } catch (NumberFormatException e) {
                sum--;
            }
        }
        return sum;
    }
}
