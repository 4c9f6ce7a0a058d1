import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;

/** clone, copyOf, arraycopy, fill, Array.newInstance and what a Class says, with the inputs that they must refuse. */
public class Copies {
    static class Base {
        byte small = -3;
        long wide;
        Object held;

        Base copy() throws CloneNotSupportedException { return (Base) clone(); }
    }

    static class Cell extends Base implements Cloneable {
        boolean flag = true;
        double real = 0.5;

        Cell twin() throws CloneNotSupportedException { return (Cell) clone(); }
    }

    static class Wider extends Cell {
        char letter = '\uffee';
    }

    static final Object[] KEPT = new Object[64];
    static final Class<?>[] TYPES = {
        String.class, int.class, long.class, byte.class, char.class, int[].class, void.class, null};
    static final Class<?>[] OTHERS = {
        Object.class, int.class, Runnable.class, Object[].class, String[].class, Comparable.class, void.class,
        Cell.class};
    static final Object[] ARRAYS = {
        new String[] {"a", "b", "c"}, new Object[] {"d", 1, null}, new int[] {1, 2, 3}, new long[] {4, 5, 6},
        new byte[] {7, 8, 9}, new Integer[] {1, 2, 3}, "no array", null};

    static long describe(Base copy, Base original) {
        long sum = copy.small + copy.wide + copy.held.hashCode() + (copy == original ? 1000 : 0);
        if (copy instanceof Cell cell) sum += (cell.flag ? 7 : 0) + (long) (cell.real * 8);
        return sum + (copy instanceof Wider wider ? wider.letter : 0);
    }

    static long describe(Object array) {
        long sum = array.getClass().getName().hashCode();
        for (int i = 0; i < Array.getLength(array); i++) sum = sum * 7 + String.valueOf(Array.get(array, i)).hashCode();
        return sum;
    }

    public static void main(String[] args) {
        Rounds.check("clone", (i, odd) -> {
            Base original = odd == 1 ? new Wider() : odd == 2 ? new Base() : new Cell();
            original.wide = i;
            original.held = "x" + i;
            Base copy = original.copy();
            KEPT[i & 63] = copy;
            return describe(copy, original) + describe((Base) KEPT[i / 2 & 63], null);
        });
        Cell[] cells = {new Cell(), new Wider()};
        Rounds.check("clone of its own class", (i, odd) -> {
            Cell original = cells[odd & 1];
            original.held = i;
            System.identityHashCode(original);
            synchronized (original) {
                Cell copy = original.twin();
                return describe(copy, original) + (Thread.holdsLock(copy) ? 1 : 0);
            }
        });
        Rounds.check("clone of arrays", (i, odd) -> {
            Object[] references = odd < 2 ? (Object[]) ARRAYS[odd] : odd == 2 ? null : new Integer[odd - 3];
            return describe(references.clone()) + describe(((long[]) ARRAYS[3]).clone())
                + new boolean[odd].clone().length;
        });
        Rounds.check("copyOf", (i, odd) -> {
            Object[] from = (Object[]) ARRAYS[odd == 1 ? 1 : odd == 2 ? 7 : 0];
            return describe(Arrays.copyOf(from, odd == 3 ? -1 : i % 6, odd == 4 ? Object[].class : String[].class));
        });
        Rounds.check("copyOfRange", (i, odd) ->
            describe(Arrays.copyOfRange((String[]) ARRAYS[0], odd == 7 ? -1 : odd, odd == 2 ? 1 : 3 + i % 3)));
        Rounds.check("toArray", (i, odd) -> describe(new ArrayList<>(Arrays.asList((Object[]) ARRAYS[odd & 1]))
            .toArray(odd < 4 ? new Object[0] : new String[0])));
        Rounds.check("arraycopy", (i, odd) -> {
            Object to = odd == 3 ? new long[4] : odd == 4 ? new byte[4] : odd == 2 ? new int[4] : new String[4];
            System.arraycopy(ARRAYS[odd], i % 3, to, 1, i % 64 == 12 ? 3 : 1);
            return describe(to);
        });
        Rounds.check("fill", (i, odd) -> {
            short[] shorts = new short[i % 5];
            double[] doubles = odd == 7 ? null : new double[6];
            boolean[] flags = new boolean[3];
            Arrays.fill(shorts, (short) -i);
            Arrays.fill(doubles, odd == 6 ? -1 : odd, odd == 1 ? 7 : 4, i);
            Arrays.fill(flags, 1, 3, true);
            return Arrays.hashCode(shorts) + Arrays.hashCode(doubles) + Arrays.hashCode(flags);
        });
        Rounds.check("newInstance", (i, odd) -> describe(Array.newInstance(TYPES[odd], i == 15_001 ? -1 : i % 4)));
        Rounds.check("getLength", (i, odd) -> Array.getLength(ARRAYS[odd]));
        Rounds.check("classes", (i, odd) -> {
            Class<?> type = OTHERS[i & 7];
            boolean[] answers = {
                type.isArray(), type.isPrimitive(), type.isInterface(), type.isInstance(ARRAYS[i / 8 & 7]),
                type.isAssignableFrom(OTHERS[i / 8 & 7]), Object.class.isAssignableFrom(type),
                int.class.isAssignableFrom(type), String.class.isAssignableFrom(TYPES[odd]),
                type.getComponentType() == null};
            return Arrays.hashCode(answers) + type.getModifiers();
        });
        Rounds.check("bits", (i, odd) -> {
            long x = odd == 1 ? 0 : odd == 2 ? -1 : i * 0x9e3779b97f4a7c15L >> (i & 63);
            int y = (int) x;
            double d = odd == 3 ? -0.0 : odd == 4 ? Double.NaN : y / 7.0;
            return Long.bitCount(x) + Long.numberOfLeadingZeros(x) * 3 + Long.numberOfTrailingZeros(x) * 5
                + Integer.bitCount(y) * 7 + Integer.numberOfLeadingZeros(y) * 11 + Integer.numberOfTrailingZeros(y) * 13
                + Long.reverseBytes(x) + Integer.reverseBytes(y) + Long.rotateLeft(x, i) + Integer.rotateLeft(y, -i)
                + Math.multiplyHigh(x, x + i) + Double.hashCode(Math.floor(d)) + Double.hashCode(Math.ceil(d))
                + Double.hashCode(Math.abs(d)) + Float.hashCode(Math.abs((float) d)) + (long) Math.pow(2, i & 31);
        });
        long[] powers = new long[11];
        Arrays.setAll(powers, i -> (long) Math.pow(10, i));
        Rounds.check("decimal", (i, odd) -> {
            long near = (i & 4) == 0 ? powers[i / 8 % 11] : 1L << i / 8 % 32;
            return ("" + ((i & 2) - 1) * (int) (near - (i & 1))).hashCode();
        });
        Object[] hashed = {new Object(), new int[0], new Cell(), "text"};
        int[] hashes = Arrays.stream(hashed).mapToInt(Object::hashCode).toArray();
        Rounds.check("any hash", (i, odd) -> hashed[i & 3].hashCode() == hashes[i & 3] ? 1 : 0);
        Rounds.check("identity hash", (i, odd) -> {
            synchronized (odd == 1 ? hashed[i % 3] : hashes) {
                return System.identityHashCode(odd == 2 ? null : hashed[i % 3]) == hashes[i % 3] ? 1 : 0;
            }
        });
    }
}
