#include "vm/library/lang/strict_math.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <numbers>
#include <numeric>

namespace newvm::strict {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A constant's "tail" is what its "head" lacks of the true value.
constexpr double kPi = std::numbers::pi;
constexpr double kPiTail = 1.22464679914735317720e-16;
constexpr double kLn2Head = 6.93147180369123816490e-01;
constexpr double kLn2Tail = 1.90821492927058770002e-10;

// The digits of 2/pi in base 2^24, as many as the largest double needs.
constexpr int32_t kTwoOverPi[] = {
    0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb, 0xc561b7,
    0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5, 0x2ebb44, 0x84e99c,
    0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11,
    0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7,
    0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330, 0x46fc7b, 0x6babf0, 0xcfbc20, 0x9af436, 0x1da9e3};

// The upper 32 bits without the sign: most thresholds are given in these.
int32_t top(double x) { return static_cast<int32_t>(std::bit_cast<uint64_t>(std::abs(x)) >> 32); }
double from_top(int32_t bits) { return std::bit_cast<double>(static_cast<uint64_t>(bits) << 32); }
// So short that its square is exact.
double head_of(double x) { return std::copysign(from_top(top(x)), x); }

// By Horner's rule; the constant term is first.
double polynomial(double x, std::initializer_list<double> coefficients) {
  double sum = 0;
  for (auto term = std::rbegin(coefficients); term != std::rend(coefficients); ++term) sum = *term + x * sum;
  return sum;
}

// An argument as a multiple of some constant and a small remainder in two parts. For an angle the constant is pi/2.
struct Reduced {
  int multiple;
  double head;
  double tail;
};

// x * 2/pi in base 2^24, cut off after digit `last`: whole quarter turns, and what is over or, if `negative`, short.
struct Turns {
  int whole = 0;
  bool negative = false;
  std::array<double, 16> digits{};  // each with its weight
};

// Payne and Hanek's way: the first digits of 2/pi would only add whole turns, and are skipped.
Turns quarter_turns(double x, int last) {
  constexpr int kBits = 24;
  const int exponent = std::ilogb(x) - (kBits - 1);
  const int skipped = std::max(0, (exponent - 3) / kBits);
  const auto weight = [&](int digit) { return exponent - kBits * (skipped + digit); };
  std::array<int64_t, 3> pieces{};
  for (int piece = 0; piece < 3; ++piece) {
    pieces[piece] = static_cast<int64_t>(std::fmod(std::scalbn(x, kBits * piece - exponent), 1 << kBits));
  }
  Turns turns;
  int64_t carry = 0;
  for (int digit = last; digit >= 0; --digit, carry >>= kBits) {
    for (int piece = 0; piece < 3 && digit > 0 && skipped + digit > piece; ++piece) {
      carry += pieces[piece] * kTwoOverPi[skipped + digit - 1 - piece];
    }
    const double value = std::scalbn(digit > 0 ? carry % (1 << kBits) : carry, weight(digit));
    turns.whole += static_cast<int>(std::fmod(value, 4));
    turns.digits[digit] = std::fmod(value, 1);
    turns.negative |= turns.digits[digit] >= 0.5;
  }
  if (!turns.negative) return turns;
  ++turns.whole;
  double borrow = 0;
  for (int digit = last; digit >= 0; --digit) {
    const double base = std::min(1.0, std::scalbn(1.0, weight(digit - 1)));
    const double taken = turns.digits[digit] + borrow;
    turns.digits[digit] = taken == 0 ? 0 : base - taken;
    borrow = taken == 0 ? 0 : base;
  }
  return turns;
}

Reduced reduce_huge(double x) {
  constexpr double kHalfPi[] = {0x1.921fb4p0, 0x1.4442dp-24, 0x1.846988p-48, 0x1.8cc516p-72, 0x1.01b838p-96};
  constexpr int kEnough = 5;  // digits, from the first that is not zero
  int last = kEnough;
  Turns turns = quarter_turns(x, last);
  for (;;) {
    const auto first =
        std::ranges::find_if(turns.digits, [](double digit) { return digit != 0; }) - turns.digits.begin();
    if (last - first + 1 >= kEnough) break;
    last = static_cast<int>(first) + kEnough - 1;
    turns = quarter_turns(x, last);
  }
  decltype(turns.digits) terms{};
  double head = 0;
  for (int term = last; term >= 0; head += terms[term--]) {
    for (int piece = 0; piece <= std::min(term, 4); ++piece) terms[term] += kHalfPi[piece] * turns.digits[term - piece];
  }
  const double tail = std::accumulate(terms.begin(), terms.end(), -head);
  return {turns.whole, turns.negative ? -head : head, turns.negative ? -tail : tail};
}

// Cody and Waite's way: pi/2 is subtracted in pieces of 33 bits, more of them if much cancels.
Reduced reduce_positive(double x) {
  constexpr double kPieces[] = {1.57079632673412561417e+00, 6.07710050630396597660e-11, 2.02226624871116645580e-21};
  constexpr double kTails[] = {6.07710050650619224932e-11, 2.02226624879595063154e-21, 8.47842766036889956997e-32};
  constexpr int kBitsToSpare[] = {16, 49};
  if (top(x) <= 0x3fe921fb) return {0, x, 0};
  if (top(x) > 0x413921fb) return reduce_huge(x);
  const int quarters = top(x) < 0x4002d97c ? 1 : static_cast<int>(std::floor(x * (2 / kPi) + 0.5));
  const bool near_multiple = top(x) == top(quarters * (kPi / 2));
  double rest = x - quarters * kPieces[0];
  double error = quarters * kTails[0];
  if (quarters == 1 && near_multiple) {
    rest -= kPieces[1];
    error = kTails[1];
  } else if (quarters >= 32 || near_multiple) {
    for (int piece = 1; piece < 3 && (top(x) >> 20) - (top(rest - error) >> 20) > kBitsToSpare[piece - 1]; ++piece) {
      const double step = quarters * kPieces[piece];
      error = quarters * kTails[piece] - ((rest - (rest - step)) - step);
      rest -= step;
    }
  }
  return {quarters, rest - error, (rest - (rest - error)) - error};
}

double small_sin(double x, double tail, bool exact) {
  constexpr double kCubic = -1.66666666666666324348e-01;
  if (top(x) < 0x3e400000) return x;
  const double square = x * x;
  const double cube = square * x;
  const double rest =
      polynomial(square, {8.33333333332248946124e-03, -1.98412698298579493134e-04, 2.75573137070700676789e-06,
                          -2.50507602534068634195e-08, 1.58969099521155010221e-10});
  if (exact) return x + cube * (kCubic + square * rest);
  return x - ((square * (0.5 * tail - cube * rest) - tail) - cube * kCubic);
}

double small_cos(double x, double tail) {
  if (top(x) < 0x3e400000) return 1;
  const double square = x * x;
  const double rest = square * polynomial(square, {4.16666666666666019037e-02, -1.38888888888741095749e-03,
                                                   2.48015872894767294178e-05, -2.75573143513906633035e-07,
                                                   2.08757232129817482790e-09, -1.13596475577881948265e-11});
  const double shift = top(x) < 0x3fd33333 ? 0 : top(x) > 0x3fe90000 ? 0.28125 : from_top(top(x)) / 4;
  return (1 - shift) - ((0.5 * square - shift) - (square * rest - x * tail));
}

// sin(|x| + more * pi/2)
double turned_sin(double x, int more) {
  if (!std::isfinite(x)) return kNaN;
  const auto [quarters, head, tail] = reduce_positive(std::abs(x));
  const int turn = quarters + more;
  const double value = turn % 2 == 0 ? small_sin(head, tail, top(x) <= 0x3fe921fb) : small_cos(head, tail);
  return (turn & 2) == 0 ? value : -value;
}

double minus_reciprocal(double x, double tail) {
  const double sum_head = head_of(x + tail);
  const double guess = -1 / (x + tail);
  const double guess_head = head_of(guess);
  return guess_head + guess * ((1 + guess_head * sum_head) + guess_head * (tail - (sum_head - x)));
}

// The tangent, or with `odd` that of an angle a quarter turn further.
double small_tan(double x, double tail, bool odd) {
  if (top(x) < 0x3e300000) return odd ? minus_reciprocal(x, tail) : x;
  const double sign = std::copysign(1, x);
  const bool from_the_end = top(x) >= 0x3fe59428;
  if (from_the_end) {
    x = (kPi / 4 - sign * x) + (3.06161699786838301793e-17 - sign * tail);
    tail = 0;
  }
  const double square = x * x;
  const double cube = square * x;
  const double first = polynomial(
      square * square, {1.33333333333201242699e-01, 2.18694882948595424599e-02, 3.59207910759131235356e-03,
                        5.88041240820264096874e-04, 7.81794442939557092300e-05, -1.85586374855275456654e-05});
  const double second =
      polynomial(square * square, {5.39682539762260521377e-02, 8.86323982359930005737e-03, 1.45620945432529025516e-03,
                                   2.46463134818469906812e-04, 7.14072491382608190305e-05, 2.59073051863633712884e-05});
  const double rest = (tail + square * (cube * (first + square * second) + tail)) + 3.33333333333334091986e-01 * cube;
  const double value = x + rest;
  if (!from_the_end) return odd ? minus_reciprocal(x, rest) : value;
  const double one = odd ? -1 : 1;
  return sign * (one - 2 * (x - (value * value / (value + one) - rest)));
}

// asin(x) / x - 1, of the square of x.
double asin_excess(double square) {
  return square *
         polynomial(square, {1.66666666666666657415e-01, -3.25565818622400915405e-01, 2.01212532134862925881e-01,
                             -4.00555345006794114027e-02, 7.91534994289814532176e-04, 3.47933107596021167570e-05}) /
         polynomial(square, {1, -2.40339491173441421878e+00, 2.02094576023350569471e+00, -6.88283971605453293030e-01,
                             7.70381505559019352791e-02});
}

constexpr double kLog[] = {6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01,
                           2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01,
                           1.479819860511658591e-01};

// x = twos * ln 2 + head - tail, for an x beyond ln 2 / 2.
Reduced reduce_by_ln2(double x) {
  const double twos =
      top(x) < 0x3ff0a2b2 ? std::copysign(1, x) : std::trunc(std::numbers::log2e * x + std::copysign(0.5, x));
  return {static_cast<int>(twos), x - twos * kLn2Head, twos * kLn2Tail};
}

// For the hyperbolic functions: x is between ln 2 / 2 and the point of overflow.
double exp(double x) {
  const auto [twos, head, tail] = reduce_by_ln2(x);
  const double rest = head - tail;
  const double c = rest - rest * rest *
                              polynomial(rest * rest, {1.66666666666666019037e-01, -2.77777777770155933842e-03,
                                                       6.61375632143793436117e-05, -1.65339022054652515390e-06,
                                                       4.13813679705723846039e-08});
  return std::scalbn(1 - ((tail - (rest * c) / (2 - c)) - head), twos);
}

// exp(x) / 2, which overflows a little later than exp(x).
double half_exp(double x) {
  if (top(x) < 0x40862e42) return 0.5 * exp(x);
  if (!(x < 711)) return x * kInfinity;
  const double root = exp(0.5 * x);
  return 0.5 * root * root;
}

}  // namespace

double sin(double x) { return std::signbit(x) ? -turned_sin(x, 0) : turned_sin(x, 0); }
double cos(double x) { return turned_sin(x, 1); }

double tan(double x) {
  if (!std::isfinite(x)) return kNaN;
  const auto [quarters, head, tail] = reduce_positive(std::abs(x));
  return std::copysign(1, x) * small_tan(head, tail, quarters % 2 != 0);
}

double asin(double x) {
  if (!(std::abs(x) < 1)) return std::abs(x) == 1 ? x * (kPi / 2) : kNaN;
  if (top(x) < 0x3fe00000) return top(x) < 0x3e400000 ? x : x + x * asin_excess(x * x);
  const double half_gap = (1 - std::abs(x)) * 0.5;
  const double root = std::sqrt(half_gap);
  const double excess = asin_excess(half_gap);
  if (top(x) >= 0x3fef3333) return std::copysign(kPi / 2 - (2 * (root + root * excess) - kPiTail / 2), x);
  const double head = head_of(root);
  const double tail = (half_gap - head * head) / (root + head);
  return std::copysign(kPi / 4 - ((2 * root * excess - (kPiTail / 2 - 2 * tail)) - (kPi / 4 - 2 * head)), x);
}

double acos(double x) {
  if (!(std::abs(x) < 1)) return x == 1 ? 0 : x == -1 ? kPi : kNaN;
  if (top(x) < 0x3fe00000) return kPi / 2 - (x - (kPiTail / 2 - x * asin_excess(x * x)));
  const double half_gap = (1 - std::abs(x)) * 0.5;
  const double root = std::sqrt(half_gap);
  const double excess = asin_excess(half_gap) * root;
  if (x < 0) return kPi - 2 * (root + (excess - kPiTail / 2));
  const double head = head_of(root);
  return 2 * (head + (excess + (half_gap - head * head) / (root + head)));
}

double atan(double x) {
  // The distance, as a tangent, from the nearest of a few angles that are known.
  struct From {
    double distance, head, tail;
  };
  if (std::isnan(x) || top(x) < 0x3e200000) return x;
  const double t = std::abs(x);
  const auto [distance, head, tail] =
      t < 0.4375   ? From{t, 0, 0}
      : t < 0.6875 ? From{(2 * t - 1) / (2 + t), 4.63647609000806093515e-01, 2.26987774529616870924e-17}
      : t < 1.1875 ? From{(t - 1) / (t + 1), kPi / 4, 3.06161699786838301793e-17}
      : t < 2.4375 ? From{(t - 1.5) / (1 + 1.5 * t), 9.82793723247329054082e-01, 1.39033110312309984516e-17}
                   : From{-1 / t, kPi / 2, 6.12323399573676603587e-17};
  const double square = distance * distance;
  const double fourth = square * square;
  const double odd =
      square * polynomial(fourth, {3.33333333333329318027e-01, 1.42857142725034663711e-01, 9.09088713343650656196e-02,
                                   6.66107313738753120669e-02, 4.97687799461593236017e-02, 1.62858201153657823623e-02});
  const double even = fourth * polynomial(fourth, {-1.99999999998764832476e-01, -1.11111104054623557880e-01,
                                                   -7.69187620504482999495e-02, -5.83357013379057348645e-02,
                                                   -3.65315727442169155270e-02});
  return std::copysign(head - ((distance * (odd + even) - tail) - distance), x);
}

double atan2(double y, double x) {
  // Zeros, infinities and NaNs give exact results, on which all libraries agree.
  if (x == 0 || y == 0 || !std::isfinite(x) || !std::isfinite(y)) return std::atan2(y, x);
  if (x == 1) return atan(y);
  const int scale = (top(y) - top(x)) >> 20;
  const double angle = scale > 60 ? kPi / 2 : x < 0 && scale < -60 ? 0 : atan(std::abs(y / x));
  return std::copysign(x > 0 ? angle : kPi - (angle - kPiTail), y);
}

double log(double x) {
  if (!(x > 0) || x == kInfinity) return std::log(x);
  // x = 2^twos * (1 + f), with 1 + f between about sqrt(2) / 2 and sqrt(2).
  int twos = std::ilogb(x);
  const int32_t fraction = top(std::scalbn(x, -twos)) & 0xfffff;
  if (fraction >= 0x6a09c) ++twos;
  const double f = std::scalbn(x, -twos) - 1;
  const double head = twos * kLn2Head;
  const double tail = twos * kLn2Tail;
  if (((fraction + 2) & 0xfffff) < 3) return head - ((f * f * (0.5 - 0.33333333333333333 * f) - tail) - f);
  const double s = f / (2 + f);
  const double fourth = s * s * (s * s);
  const double rest = s * s * polynomial(fourth, {kLog[0], kLog[2], kLog[4], kLog[6]}) +
                      fourth * polynomial(fourth, {kLog[1], kLog[3], kLog[5]});
  if (((fraction - 0x6147a) | (0x6b851 - fraction)) <= 0) return head - ((s * (f - rest) - tail) - f);
  const double half_square = 0.5 * f * f;
  return head - ((half_square - (s * (half_square + rest) + tail)) - f);
}

double log10(double x) {
  if (!(x > 0) || x == kInfinity) return std::log(x);
  const int twos = std::ilogb(x) + (x < 1 ? 1 : 0);
  return (twos * 3.69423907715893078616e-13 + std::numbers::log10e * log(std::scalbn(x, -twos))) +
         twos * 3.01029995663611771306e-01;
}

double log1p(double x) {
  if (!(x > -1) || x == kInfinity) return std::log1p(x);
  if (top(x) < 0x3e200000) return top(x) < 0x3c900000 ? x : x - x * x * 0.5;
  int twos = 0;
  double f = x;
  double lost = 0;  // in forming 1 + x
  bool tiny = false;
  if (x > 0 ? top(x) >= 0x3fda827a : top(x) > 0x3fd2bec3) {
    const double sum = x < 0x1p53 ? 1 + x : x;
    twos = std::ilogb(sum);
    if (x < 0x1p53) lost = (twos > 0 ? 1 - (sum - x) : x - (sum - 1)) / sum;
    const int32_t fraction = top(sum) & 0xfffff;
    if (fraction >= 0x6a09e) ++twos;
    tiny = fraction == 0 || fraction > 0xffffc;
    f = std::scalbn(sum, -twos) - 1;
  }
  const double half_square = 0.5 * f * f;
  const double tail = twos == 0 ? 0 : twos * kLn2Tail + lost;
  if (tiny) return twos * kLn2Head - ((half_square * (1 - 0.66666666666666666 * f) - tail) - f);
  const double s = f / (2 + f);
  const double rest = s * s * polynomial(s * s, {kLog[0], kLog[1], kLog[2], kLog[3], kLog[4], kLog[5], kLog[6]});
  return twos * kLn2Head - ((half_square - (s * (half_square + rest) + tail)) - f);
}

double expm1(double x) {
  if (std::isnan(x) || top(x) < 0x3c900000) return x;
  if (x > 7.09782712893383973096e+02) return kInfinity;
  if (x < 0 && top(x) >= 0x4043687a) return -1;
  const auto [twos, head, tail] = top(x) > 0x3fd62e42 ? reduce_by_ln2(x) : Reduced{0, x, 0};
  x = head - tail;
  const double lost = (head - x) - tail;
  const double half_square = x * (0.5 * x);
  const double r =
      polynomial(half_square, {1, -3.33333333333331316428e-02, 1.58730158725481460165e-03, -7.93650757867487942473e-05,
                               4.00821782732936239552e-06, -2.01099218183624371326e-07});
  const double t = 3 - r * (0.5 * x);
  const double e = half_square * ((r - t) / (6 - x * t));
  if (twos == 0) return x - (x * e - half_square);
  const double excess = (x * (e - lost) - lost) - half_square;  // exp(x) = 1 + x - excess
  if (twos == -1) return 0.5 * (x - excess) - 0.5;
  if (twos == 1) return x < -0.25 ? -2 * (excess - (x + 0.5)) : 1 + 2 * (x - excess);
  if (twos < 0 || twos > 56) return std::scalbn(1 - (excess - x), twos) - 1;
  const double scaled_one = std::scalbn(1.0, -twos);
  return std::scalbn(twos < 20 ? (1 - scaled_one) - (excess - x) : (x - (excess + scaled_one)) + 1, twos);
}

double sinh(double x) {
  if (top(x) < 0x3e300000) return x;
  if (!(std::abs(x) < 22)) return std::copysign(half_exp(std::abs(x)), x);
  const double t = expm1(std::abs(x));
  return std::copysign(0.5, x) * (std::abs(x) < 1 ? 2 * t - t * t / (t + 1) : t + t / (t + 1));
}

double cosh(double x) {
  x = std::abs(x);
  if (!(x < 22)) return half_exp(x);
  if (top(x) >= 0x3fd62e43) return 0.5 * exp(x) + 0.5 / exp(x);
  const double t = expm1(x);
  return 1 + (t * t) / (2 * (1 + t));
}

double tanh(double x) {
  if (std::isnan(x) || top(x) < 0x3c800000) return x;
  if (std::abs(x) >= 22) return std::copysign(1, x);
  if (std::abs(x) >= 1) return std::copysign(1 - 2 / (expm1(2 * std::abs(x)) + 2), x);
  const double t = expm1(-2 * std::abs(x));
  return std::copysign(-t / (t + 2), x);
}

}  // namespace newvm::strict
