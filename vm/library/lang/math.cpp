// java.lang.Float, Double, Math and StrictMath.
#include <bit>
#include <cmath>

#include "vm/library/lang/strict_math.h"
#include "vm/library/native.h"

namespace newvm {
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

// The C library's log10 may be two units off in the last place, where Java allows one.
double decimal_log(double x) { return static_cast<double>(log10l(x)); }

// C makes 1 of pow(1, NaN) and pow(-1, infinity).
double power(double x, double y) { return std::abs(x) == 1 && !std::isfinite(y) ? NAN : std::pow(x, y); }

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

// For these HotSpot does not run the bytecode, which calls StrictMath, but routines that nearly always round
// correctly. So do the C library's.
const NativeClass kMathNatives = {
    "java/lang/Math",
    native<unary<::sin>>("sin", "(D)D"),
    native<unary<::cos>>("cos", "(D)D"),
    native<unary<::tan>>("tan", "(D)D"),
    native<unary<::exp>>("exp", "(D)D"),
    native<unary<::log>>("log", "(D)D"),
    native<unary<decimal_log>>("log10", "(D)D"),
    native<unary<::sqrt>>("sqrt", "(D)D"),
    native<binary<power>>("pow", "(DD)D"),
};

const NativeClass kStrictMathNatives = {
    "java/lang/StrictMath",
    native<unary<strict::sin>>("sin"),
    native<unary<strict::cos>>("cos"),
    native<unary<strict::tan>>("tan"),
    native<unary<strict::asin>>("asin"),
    native<unary<strict::acos>>("acos"),
    native<unary<strict::atan>>("atan"),
    native<binary<strict::atan2>>("atan2"),
    native<unary<strict::log>>("log"),
    native<unary<strict::log10>>("log10"),
    native<unary<strict::log1p>>("log1p"),
    native<unary<strict::expm1>>("expm1"),
    native<unary<strict::sinh>>("sinh"),
    native<unary<strict::cosh>>("cosh"),
    native<unary<strict::tanh>>("tanh"),
    native<unary<::sqrt>>("sqrt"),
    native<binary<::remainder>>("IEEEremainder"),
};

}  // namespace
}  // namespace newvm
