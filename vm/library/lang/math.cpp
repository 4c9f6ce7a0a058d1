// java.lang.Float, Double, Math and StrictMath.
#include "vm/library/lang/math.h"

#include <bit>
#include <cmath>

#include "vm/library/lang/strict_math.h"
#include "vm/library/native.h"

namespace newvm {

namespace math {

// Beyond this the C library loses bits of an angle that lies very near a multiple of pi/2, but not of a long double.
constexpr double kLargeAngle = 0x1p20;

double sin(double x) { return std::abs(x) < kLargeAngle ? std::sin(x) : static_cast<double>(sinl(x)); }
double cos(double x) { return std::abs(x) < kLargeAngle ? std::cos(x) : static_cast<double>(cosl(x)); }
double tan(double x) { return std::abs(x) < kLargeAngle ? std::tan(x) : static_cast<double>(tanl(x)); }
double exp(double x) { return std::exp(x); }
double log(double x) { return std::log(x); }
// The C library's log10 may be two units off in the last place, where Java allows one.
double log10(double x) { return static_cast<double>(log10l(x)); }
// C makes 1 of pow(1, NaN) and pow(-1, infinity).
double pow(double x, double y) { return std::abs(x) == 1 && !std::isfinite(y) ? NAN : std::pow(x, y); }

}  // namespace math

namespace {

template <typename To, typename From>
To same_bits(Thread&, From value) {
  return std::bit_cast<To>(value);
}

template <double (*kFunction)(double)>
double unary(Thread&, double x) {
  return kFunction(x);
}

template <double (*kFunction)(double, double)>
double binary(Thread&, double x, double y) {
  return kFunction(x, y);
}

const NativeClass kFloatNatives = {
    "java/lang/Float",
    native<same_bits<int32_t, float>>("floatToRawIntBits"),
    native<same_bits<float, int32_t>>("intBitsToFloat"),
};

const NativeClass kDoubleNatives = {
    "java/lang/Double",
    native<same_bits<int64_t, double>>("doubleToRawLongBits"),
    native<same_bits<double, int64_t>>("longBitsToDouble"),
};

const NativeClass kMathNatives = {
    "java/lang/Math",
    native<unary<math::sin>>("sin", "(D)D"),
    native<unary<math::cos>>("cos", "(D)D"),
    native<unary<math::tan>>("tan", "(D)D"),
    native<unary<math::exp>>("exp", "(D)D"),
    native<unary<math::log>>("log", "(D)D"),
    native<unary<math::log10>>("log10", "(D)D"),
    native<unary<::sqrt>>("sqrt", "(D)D"),
    native<binary<math::pow>>("pow", "(DD)D"),
};

// Java 25 has these in Java.
const NativeClass kStrictMathNatives = {
    "java/lang/StrictMath",
    native<unary<strict::sin>>("sin").until(17),
    native<unary<strict::cos>>("cos").until(17),
    native<unary<strict::tan>>("tan").until(17),
    native<unary<strict::asin>>("asin").until(17),
    native<unary<strict::acos>>("acos").until(17),
    native<unary<strict::atan>>("atan").until(17),
    native<binary<strict::atan2>>("atan2").until(17),
    native<unary<strict::log>>("log").until(17),
    native<unary<strict::log10>>("log10").until(17),
    native<unary<strict::log1p>>("log1p").until(17),
    native<unary<strict::expm1>>("expm1").until(17),
    native<unary<strict::sinh>>("sinh").until(17),
    native<unary<strict::cosh>>("cosh").until(17),
    native<unary<strict::tanh>>("tanh").until(17),
    native<unary<::sqrt>>("sqrt").until(17),
    native<binary<::remainder>>("IEEEremainder").until(17),
};

}  // namespace
}  // namespace newvm
