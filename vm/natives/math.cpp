// java.lang.Float and Double.
#include <bit>
#include <cmath>

#include "vm/natives/tables.h"

namespace newvm {
namespace {

template <typename To, typename From>
To same_bits(Thread&, From value) {
  return std::bit_cast<To>(value);
}

constexpr Native kFloatMethods[] = {
    native<same_bits<int32_t, float>>("floatToRawIntBits"),
    native<same_bits<float, int32_t>>("intBitsToFloat"),
};

constexpr Native kDoubleMethods[] = {
    native<same_bits<int64_t, double>>("doubleToRawLongBits"),
    native<same_bits<double, int64_t>>("longBitsToDouble"),
};

double square_root(Thread&, double x) { return std::sqrt(x); }
double logarithm(Thread&, double x) { return std::log(x); }
constexpr Native kStrictMathMethods[] = {native<square_root>("sqrt"), native<logarithm>("log")};

}  // namespace

const NativeClass kStrictMathNatives{"java/lang/StrictMath", kStrictMathMethods};
const NativeClass kFloatNatives{"java/lang/Float", kFloatMethods};
const NativeClass kDoubleNatives{"java/lang/Double", kDoubleMethods};

}  // namespace newvm
