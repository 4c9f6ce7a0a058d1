// java.lang.Float and Double.
#include <bit>

#include "vm/natives/tables.h"

namespace newvm {
namespace {

template <typename To, typename From>
To same_bits(Thread&, From value) {
  return std::bit_cast<To>(value);
}

constexpr Native kFloat[] = {
    native<same_bits<int32_t, float>>("floatToRawIntBits"),
    native<same_bits<float, int32_t>>("intBitsToFloat"),
};

constexpr Native kDouble[] = {
    native<same_bits<int64_t, double>>("doubleToRawLongBits"),
    native<same_bits<double, int64_t>>("longBitsToDouble"),
};

}  // namespace

const NativeClass kFloatNatives{"java/lang/Float", kFloat};
const NativeClass kDoubleNatives{"java/lang/Double", kDouble};

}  // namespace newvm
