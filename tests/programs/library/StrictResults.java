// Checks StrictMath to the last bit, on special values, near multiples of pi/2 and on seeded values of all sizes.
import java.util.*;
import java.util.function.DoubleUnaryOperator;

public class StrictResults {
    static final double[] SPECIAL = {0, 0.5, 1, 2, 10, 22, 1000, 709.9, 710.4758600739439, 710.5, 1e22, Double.MIN_VALUE,
        Double.MAX_VALUE, Double.POSITIVE_INFINITY, Double.NaN};

    static double[] inputs(int count) {
        Random random = new Random(1);
        double[] inputs = Arrays.copyOf(SPECIAL, count);
        for (int i = SPECIAL.length; i < count; i++) {
            double nudge = Math.scalb(random.nextDouble() - 0.5, -random.nextInt(60));
            inputs[i] = switch (i % 6) {
                case 0 -> random.nextDouble();
                case 1 -> Math.scalb(random.nextDouble(), random.nextInt(12));
                case 2 -> Math.scalb(random.nextDouble(), random.nextInt(140) - 70);
                case 3 -> Double.longBitsToDouble(random.nextLong());
                case 4 -> random.nextInt(1 << random.nextInt(22)) * (Math.PI / 2) + nudge;
                default -> Math.scalb(1 + nudge, random.nextInt(5) - 2);
            };
        }
        return inputs;
    }

    static void sum(String name, double[] inputs, DoubleUnaryOperator function) {
        long hash = 0;
        for (double x : inputs) {
            hash = hash * 31 + Double.doubleToLongBits(function.applyAsDouble(x));
            hash = Long.rotateLeft(hash, 7) * 31 + Double.doubleToLongBits(function.applyAsDouble(-x));
        }
        System.out.println(name + " " + Long.toHexString(hash));
    }

    public static void main(String[] args) {
        double[] inputs = inputs(args.length > 0 ? Integer.parseInt(args[0]) : 6000);
        sum("sin", inputs, StrictMath::sin);
        sum("cos", inputs, StrictMath::cos);
        sum("tan", inputs, StrictMath::tan);
        sum("asin", inputs, StrictMath::asin);
        sum("acos", inputs, StrictMath::acos);
        sum("atan", inputs, StrictMath::atan);
        sum("log", inputs, StrictMath::log);
        sum("log10", inputs, StrictMath::log10);
        sum("log1p", inputs, StrictMath::log1p);
        sum("expm1", inputs, StrictMath::expm1);
        sum("sinh", inputs, StrictMath::sinh);
        sum("cosh", inputs, StrictMath::cosh);
        sum("tanh", inputs, StrictMath::tanh);
        sum("sqrt", inputs, StrictMath::sqrt);
        for (double other : new double[] {0.3, -7, 1, -0.0, Double.NEGATIVE_INFINITY}) {
            sum("atan2", inputs, y -> StrictMath.atan2(y, other));
            sum("remainder", inputs, x -> StrictMath.IEEEremainder(x, other));
        }
        // Math may differ in the last bit, but not where the result is special or exact.
        for (double x : new double[] {-1, 1, 0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY}) {
            System.out.println(Math.pow(1, x) + " " + Math.pow(x, 1 / 0.0) + " " + Math.pow(x, -3) + " " + Math.log(x) + " "
                    + Math.log10(1000 * x) + " " + Math.sin(0 * x) + " " + Math.exp(1000 * x));
        }
    }
}
