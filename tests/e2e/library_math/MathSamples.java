import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;

/** Prints each function's name, and the bits of two arguments and the result, for library_math_test.cpp to judge. */
public class MathSamples {
    /** Of each size, the doubles that lie nearest to a multiple of pi/2, where reducing an angle is hardest. */
    static final double[] NEAR_QUARTER_TURNS = {
        0x1.6c6cbc45dc8dep5, 0x1.6c6cbc45dc8dep6, 0x1.6c6cbc45dc8dep7, 0x1.6c6cbc45dc8dep8, 0x1.6c6cbc45dc8dep9,
        0x1.6c6cbc45dc8dep10, 0x1.6c6cbc45dc8dep11, 0x1.39c6fd67805a7p18, 0x1.9eb7148f354d6p20, 0x1.b951f1572eba5p23,
        0x1.b951f1572eba5p24, 0x1.b951f1572eba5p25, 0x1.b951f1572eba5p26, 0x1.b951f1572eba5p27, 0x1.504cac51f1eafp131,
        0x1.504cac51f1eafp132, 0x1.e7e44a78ac18cp197, 0x1.69eab0985179bp246, 0x1.b2196364d750bp253,
        0x1.c45cd11154dfdp295, 0x1.4c96c11134d36p577, 0x1.83009e2e9e2ebp614, 0x1.db41f3cb71d7bp680,
        0x1.6ac5b262ca1ffp849, 0x1.6ac5b262ca1ffp850, 0x1.6ac5b262ca1ffp851, 0x1.6ac5b262ca1ffp852,
        0x1.cfe482285f8edp860, 0x1.e009c53148be1p991, 0x1.e009c53148be1p992};
    static final double[] EDGES = {0, Double.MIN_VALUE, Double.MIN_NORMAL, 0x1p-54, 0x1p-27, 0.5, Math.nextDown(1.0), 1,
        Math.nextUp(1.0), 2, 3, 10, 22, 1000, 1e15, 1e22, 709.78, 710.47, 745.13, Math.PI / 4, Math.PI / 2, Math.PI,
        Double.MAX_VALUE, Double.POSITIVE_INFINITY, Double.NaN};

    static final StringBuilder OUT = new StringBuilder();
    static final List<double[]> SINGLES = new ArrayList<>();
    static final List<double[]> PAIRS = new ArrayList<>();

    static void sample(String name, List<double[]> arguments, DoubleBinaryOperator function) {
        for (double[] at : arguments) {
            OUT.append(name).append(' ').append(Double.doubleToLongBits(at[0])).append(' ')
                .append(Double.doubleToLongBits(at[1])).append(' ')
                .append(Double.doubleToLongBits(function.applyAsDouble(at[0], at[1]))).append('\n');
        }
    }

    static double any(SplittableRandom random) {
        int spread = new int[] {1, 4, 10, 60, 1074}[random.nextInt(5)];
        return Math.scalb(random.nextDouble(-2, 2), random.nextInt(-spread, spread));
    }

    public static void main(String[] args) {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = Integer.parseInt(args[0]); i > 0; i--) {
            SINGLES.add(new double[] {any(random), 0});
            PAIRS.add(new double[] {any(random), any(random)});
        }
        for (double x : NEAR_QUARTER_TURNS) {
            SINGLES.add(new double[] {x, 0});
            SINGLES.add(new double[] {-2 * x, 0});
        }
        for (double x : EDGES) {
            for (int sign = -1; sign <= 1; sign += 2) {
                SINGLES.add(new double[] {sign * x, 0});
                for (double y : EDGES) {
                    PAIRS.add(new double[] {sign * x, y});
                    PAIRS.add(new double[] {sign * x, -y});
                }
            }
        }
        sample("sin", SINGLES, (x, y) -> Math.sin(x));
        sample("cos", SINGLES, (x, y) -> Math.cos(x));
        sample("tan", SINGLES, (x, y) -> Math.tan(x));
        sample("asin", SINGLES, (x, y) -> Math.asin(x));
        sample("acos", SINGLES, (x, y) -> Math.acos(x));
        sample("atan", SINGLES, (x, y) -> Math.atan(x));
        sample("exp", SINGLES, (x, y) -> Math.exp(x));
        sample("expm1", SINGLES, (x, y) -> Math.expm1(x));
        sample("log", SINGLES, (x, y) -> Math.log(x));
        sample("log10", SINGLES, (x, y) -> Math.log10(x));
        sample("log1p", SINGLES, (x, y) -> Math.log1p(x));
        sample("sinh", SINGLES, (x, y) -> Math.sinh(x));
        sample("cosh", SINGLES, (x, y) -> Math.cosh(x));
        sample("tanh", SINGLES, (x, y) -> Math.tanh(x));
        sample("cbrt", SINGLES, (x, y) -> Math.cbrt(x));
        sample("sqrt", SINGLES, (x, y) -> Math.sqrt(x));
        sample("floor", SINGLES, (x, y) -> Math.floor(x));
        sample("ceil", SINGLES, (x, y) -> Math.ceil(x));
        sample("rint", SINGLES, (x, y) -> Math.rint(x));
        sample("abs", SINGLES, (x, y) -> Math.abs(x));
        sample("pow", PAIRS, Math::pow);
        sample("atan2", PAIRS, Math::atan2);
        sample("hypot", PAIRS, Math::hypot);
        sample("IEEEremainder", PAIRS, Math::IEEEremainder);
        sample("fma", PAIRS.subList(0, 200), (x, y) -> Math.fma(x, y, -(x * y)));
        System.out.print(OUT);
    }
}
