// Arithmetic that the processor or the VM does better than the library's bytecode, and boxes.
#include "jit/intrinsics/intrinsic.h"
#include "vm/base/flags.h"
#include "vm/classes/classes.h"
#include "vm/library/lang/math.h"

namespace newvm::jit {
namespace {

template <Op kOp>
void one_operation(Intrinsic& call) {
  Node node{kOp, type_of(call.callee.result), {call[0]}};
  if (call.size() == 2) node.in.push_back(call[1]);
  call.give(call.add(std::move(node)));
}

template <Op kOp>
void newer_operation(Intrinsic& call) {
  if (can_count_bits()) one_operation<kOp>(call);
}

template <double (*kFunction)(double)>
void math_routine(Intrinsic& call) {
  call.give(call.call_leaf(kFunction, {call[0]}));
}

void power(Intrinsic& call) { call.give(call.call_leaf(math::pow, {call[0], call[1]})); }

// In the form that loops know as a range check.
void check_index(Intrinsic& call) {
  call.require(Condition::kGe, call[1], call.integer(0));
  call.require(Condition::kBelow, call[0], call[1]);
  call.give(call[0]);
}

// The characters of an int in decimal, with no loop: its bits give the number of digits, or one too many.
void decimal_size(Intrinsic& call) {
  static constexpr int64_t kLeastWithDigits[] = {0,       10,       100,        1000,        10'000,
                                                 100'000, 1000'000, 10'000'000, 100'000'000, 1000'000'000};
  constexpr int kLog10Of2 = 1233, kFractionBits = 12;
  if (!can_count_bits()) return;
  Node* sign = call.add(Op::kUshr, call[0], call.integer(31));
  Node* value = call.widen(call[0]);
  value = call.add(Op::kMax, value, call.add({Op::kNeg, Type::kLong, {value}}));
  Node* bits = call.add(Op::kSub, call.integer(64), call.add({Op::kLeadingZeros, Type::kInt, {value}}));
  Node* tens = call.add(Op::kUshr, call.add(Op::kMul, bits, call.integer(kLog10Of2)), call.integer(kFractionBits));
  Node* place =
      call.add(Op::kAdd, call.graph.pointer(kLeastWithDigits), call.add(Op::kShl, call.widen(tens), call.integer(3)));
  Node* reaches = call.set_if(Condition::kGe, value, call.load_raw(place, 0, BasicType::kLong));
  call.give(call.add(Op::kAdd, call.add(Op::kAdd, tens, reaches), sign));
}

// Whether a box comes from the cache matters only where it escapes, so escape analysis is left to ask.
template <int64_t kLeastCached>
void box_number(Intrinsic& call) {
  Klass* box = call.callee.holder;
  const std::string name(box->name);
  Klass* holder = find_loaded_class(boot_loader(), name + "$" + name.substr(name.rfind('/') + 1) + "Cache");
  if (!flags.DoEscapeAnalysis || holder == nullptr || !holder->is_initialized() || call[0]->is_constant()) return;
  Node* cache = call.load(call.graph.object(&holder->mirror), *holder->find_field("cache"), Constancy::kFinal);
  call.give(call.add_inside_callee({.op = Op::kBox,
                                    .type = Type::kRef,
                                    .in = {call.narrow(call[0], box->find_field("value")->type), cache},
                                    .value = kLeastCached,
                                    .klass = box,
                                    .non_null = true}));
}

// A BigInteger has 32-bit digits, most significant first. Taken in pairs, they need a quarter of the multiplications.
constexpr int32_t kMostDigits = 256;

int32_t pair_digits(const uint32_t* digits, int32_t count, uint64_t* pairs) {
  for (int32_t i = count - 1; i >= 0; i -= 2) *pairs++ = digits[i] | (i > 0 ? uint64_t{digits[i - 1]} << 32 : 0);
  return (count + 1) / 2;
}

void multiply_digits(const uint32_t* x, int32_t x_count, const uint32_t* y, int32_t y_count, uint32_t* product) {
  uint64_t a[kMostDigits / 2], b[kMostDigits / 2], sum[kMostDigits];
  const int32_t a_count = pair_digits(x, x_count, a), b_count = pair_digits(y, y_count, b);
  for (int32_t i = 0; i < a_count; ++i) {
    __uint128_t carry = 0;
    for (int32_t j = 0; j < b_count; ++j, carry >>= 64) {
      carry += __uint128_t{a[i]} * b[j] + (i == 0 ? 0 : sum[i + j]);
      sum[i + j] = static_cast<uint64_t>(carry);
    }
    sum[i + b_count] = static_cast<uint64_t>(carry);
  }
  const int32_t count = x_count + y_count;
  for (int32_t i = 0; i < count; ++i) product[count - 1 - i] = static_cast<uint32_t>(sum[i / 2] >> (i % 2 * 32));
}

// (x, its length, y, its length, the product's array or null)
void multiply_big_integers(Intrinsic& call) {
  for (const int factor : {0, 2}) {
    call.require_non_null(call[factor]);
    call.require(Condition::kBelow, call.add(Op::kSub, call[factor + 1], call.integer(1)),
                 call.add(Op::kMin, call.length_of(call[factor]), call.integer(kMostDigits)));
  }
  Node* count = call.add(Op::kAdd, call[1], call[3]);
  const auto multiply_into = [&](Node* product) {
    Node* start = call.offset_of(call.integer(0), BasicType::kInt);
    call.call_leaf(multiply_digits, {call[0], start, call[1], call[2], start, call[3], product, start},
                   BasicType::kInt);
    call.give(product);
  };
  call.when(Condition::kEq, call[4], call.graph.null(), 0.5, [&] {
    multiply_into(call.allocate(call.graph.pointer(primitive_array_klass(BasicType::kInt)), count, BasicType::kInt));
  });
  call.require(Condition::kGe, call.length_of(call[4]), count);
  multiply_into(call[4]);
}

constexpr std::string_view kMath = "java/lang/Math", kInteger = "java/lang/Integer", kLongClass = "java/lang/Long";

constexpr IntrinsicEntry kNumberIntrinsics[] = {
    {kMath, "min", "(II)I", one_operation<Op::kMin>},
    {kMath, "min", "(JJ)J", one_operation<Op::kMin>},
    {kMath, "max", "(II)I", one_operation<Op::kMax>},
    {kMath, "max", "(JJ)J", one_operation<Op::kMax>},
    {kMath, "abs", "(F)F", one_operation<Op::kAbs>},
    {kMath, "abs", "(D)D", one_operation<Op::kAbs>},
    {kMath, "sqrt", "", one_operation<Op::kSqrt>},
    {kMath, "multiplyHigh", "", one_operation<Op::kMulHigh>},
    {kMath, "floor", "", newer_operation<Op::kFloor>},
    {kMath, "ceil", "", newer_operation<Op::kCeil>},
    {kMath, "sin", "", math_routine<math::sin>},
    {kMath, "cos", "", math_routine<math::cos>},
    {kMath, "tan", "", math_routine<math::tan>},
    {kMath, "exp", "", math_routine<math::exp>},
    {kMath, "log", "", math_routine<math::log>},
    {kMath, "log10", "", math_routine<math::log10>},
    {kMath, "pow", "", power},
    {"java/lang/StrictMath", "sqrt", "", one_operation<Op::kSqrt>},
    {"java/lang/Float", "floatToRawIntBits", "", one_operation<Op::kBitCast>},
    {"java/lang/Float", "intBitsToFloat", "", one_operation<Op::kBitCast>},
    {"java/lang/Double", "doubleToRawLongBits", "", one_operation<Op::kBitCast>},
    {"java/lang/Double", "longBitsToDouble", "", one_operation<Op::kBitCast>},
    {kInteger, "reverseBytes", "", one_operation<Op::kByteSwap>},
    {kInteger, "rotateLeft", "", one_operation<Op::kRotateLeft>},
    {kInteger, "bitCount", "", newer_operation<Op::kBitCount>},
    {kInteger, "numberOfLeadingZeros", "", newer_operation<Op::kLeadingZeros>},
    {kInteger, "numberOfTrailingZeros", "", newer_operation<Op::kTrailingZeros>},
    {kLongClass, "reverseBytes", "", one_operation<Op::kByteSwap>},
    {kLongClass, "rotateLeft", "", one_operation<Op::kRotateLeft>},
    {kLongClass, "bitCount", "", newer_operation<Op::kBitCount>},
    {kLongClass, "numberOfLeadingZeros", "", newer_operation<Op::kLeadingZeros>},
    {kLongClass, "numberOfTrailingZeros", "", newer_operation<Op::kTrailingZeros>},
    {kInteger, "stringSize", "(I)I", decimal_size},
    {"jdk/internal/util/DecimalDigits", "stringSize", "(I)I", decimal_size},
    {kInteger, "valueOf", "(I)Ljava/lang/Integer;", box_number<-128>},
    {kLongClass, "valueOf", "(J)Ljava/lang/Long;", box_number<-128>},
    {"java/lang/Short", "valueOf", "(S)Ljava/lang/Short;", box_number<-128>},
    {"java/lang/Character", "valueOf", "(C)Ljava/lang/Character;", box_number<0>},
    {"jdk/internal/util/Preconditions", "checkIndex", "(IILjava/util/function/BiFunction;)I", check_index},
    {"java/math/BigInteger", "implMultiplyToLen", "", multiply_big_integers},
};

}  // namespace

IntrinsicTable number_intrinsics() { return kNumberIntrinsics; }

}  // namespace newvm::jit
