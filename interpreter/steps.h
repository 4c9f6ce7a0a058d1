// The instructions that do a little work and go on to the next. A step never collects or throws, so it need not save
// the frame's state. Where it cannot finish by itself it says why, and finish_step (slow_paths.h) throws or allocates.
// HotSpot's interpreter has a template of machine code for each bytecode (TemplateTable); these are their counterparts.
#pragma once

#include <bit>

#include "interpreter/arithmetic.h"
#include "interpreter/method_data.h"
#include "interpreter/slow_paths.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"

namespace newvm::steps {

using enum StepResult;
using arithmetic::compare, arithmetic::divide, arithmetic::remainder, arithmetic::truncate;
using arithmetic::shift_left, arithmetic::shift_right, arithmetic::shift_right_unsigned;

template <typename T>
[[gnu::always_inline]] inline T as(Slot slot) {
  if constexpr (std::is_same_v<T, float>) return slot.f;
  if constexpr (std::is_same_v<T, double>) return slot.d;
  if constexpr (std::is_integral_v<T>) return static_cast<T>(slot.j);
}

// A slot is always written whole: a move reads it whole, and would stall on a narrower store.
template <typename T>
[[gnu::always_inline]] inline Slot whole(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<int32_t>(value);
  } else {
    return value;
  }
}

template <typename T>
[[gnu::always_inline]] inline Slot load(const Instance* instance, int64_t offset) {
  if constexpr (std::is_pointer_v<T>) {
    return instance->reference_at(offset);
  } else {
    return int64_t{instance->field<std::conditional_t<std::is_same_v<T, bool>, int8_t, T>>(offset)};
  }
}

// store_value, for a type that is known here.
template <typename T>
[[gnu::always_inline]] inline void store(Instance* instance, int64_t offset, Slot value) {
  constexpr BasicType kType = std::is_pointer_v<T>      ? BasicType::kObject
                              : std::is_same_v<T, bool> ? BasicType::kBoolean
                              : sizeof(T) == 1          ? BasicType::kByte
                              : sizeof(T) == 2          ? BasicType::kShort
                              : sizeof(T) == 4          ? BasicType::kInt
                                                        : BasicType::kLong;
  store_value(instance, offset, kType, value);
}

template <typename T>
[[gnu::always_inline]] inline int64_t element_offset(ArrayOffsets array, uint32_t index) {
  if (std::is_pointer_v<T> && geometry.compressed_oops) return array.base + int64_t{index} * int{sizeof(NarrowOop)};
  return array.base + int64_t{index} * int{sizeof(T)};
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names, types and expressions.
#define A slots[ip->a]
#define B slots[ip->b]
#define C slots[ip->c]
#define INSTANCE(object) (object)->template instance<kAccess>()
#define KLASS(object) (object)->template klass<kAccess>()
#define LENGTH INSTANCE(A.ref)->template field<int32_t>(ip->array.length)
#define REQUIRE(condition, otherwise) \
  if (!(condition)) [[unlikely]]      \
  return otherwise
#define STEP(name)                                                                                             \
  template <Access kAccess>                                                                                    \
  [[gnu::always_inline]] inline StepResult name([[maybe_unused]] Thread& thread, [[maybe_unused]] Slot* slots, \
                                                const Instruction* ip)

// Only here, once kCreate has seen that every check will pass, is `new` this short.
STEP(kNew) {
  Object* object = allocate_fast<false, kAccess>(thread, *ip->klass, ip->klass->instance_size, kNotAnArray);
  REQUIRE(object != nullptr, kNotCreated);
  C = A = object;
  return kDone;
}

STEP(kNewArray) {
  const auto length = static_cast<uint32_t>(A.i);
  REQUIRE(length <= INT32_MAX / 2, kNotCreated);  // it may be negative, or over the limit
  Object* array = allocate_fast<false, kAccess>(thread, *ip->klass, ip->klass->array_size(length), A.i);
  REQUIRE(array != nullptr, kNotCreated);
  C = array;
  return kDone;
}

STEP(kObjectInit) { return KLASS(A.ref)->has_finalizer ? kHasFinalizer : kDone; }

STEP(kConstruct) {
  const Slot* arguments = &A;
  Instance* instance = INSTANCE(A.ref);
  for (const FieldSetter& setter : std::span(ip->setters, ip->b)) {
    const Slot value = setter.argument != 0 ? arguments[setter.argument] : setter.constant;
    if (setter.type == BasicType::kInt) [[likely]] {
      store<int32_t>(instance, setter.offset, value);
    } else {
      store_value(instance, setter.offset, setter.type, value);
    }
  }
  return kObjectInit<kAccess>(thread, slots, ip);
}

template <Access kAccess, typename T>
[[gnu::always_inline]] inline StepResult put_element(Slot* slots, const Instruction* ip) {
  Slot value = C;
  if constexpr (std::is_pointer_v<T>) {
    REQUIRE(value.ref == nullptr || KLASS(value.ref)->is_subtype_of(KLASS(A.ref)->element), kWrongElementClass);
  }
  // bastore serves boolean arrays too.
  if (std::is_same_v<T, int8_t> && KLASS(A.ref)->element_type == BasicType::kBoolean) value.j &= 1;
  store<T>(INSTANCE(A.ref), element_offset<T>(ip->array, B.i), value);
  return kDone;
}

// clang-format off
#define NOT_NULL REQUIRE(A.ref != nullptr, kNullObject)
#define IN_BOUNDS NOT_NULL; REQUIRE(static_cast<uint32_t>(B.i) < static_cast<uint32_t>(LENGTH), kOutOfBounds)

STEP(kMove) { C = A; return kDone; }
STEP(kMoveTwo) { C = A; (&C)[1] = B; return kDone; }
STEP(kMoveThree) { C = A; (&C)[1] = B; (&C)[2] = slots[ip->constant]; return kDone; }
STEP(kConstant) { C = ip->constant; return kDone; }
STEP(kLoadRoot) { C = *ip->root; return kDone; }
STEP(kArrayLength) { NOT_NULL; C = LENGTH; return kDone; }
STEP(kCheckCast) { return A.ref == nullptr || KLASS(A.ref)->is_subtype_of(ip->klass) ? kDone : kWrongClass; }
STEP(kInstanceOf) { C = A.ref != nullptr && KLASS(A.ref)->is_subtype_of(ip->klass) ? 1 : 0; return kDone; }
STEP(kCount) { ip->counter->increment(); return kDone; }
STEP(kCountReceiver) { if (A.ref != nullptr) ip->site->count_receiver(KLASS(A.ref)); return kDone; }

template <Op kOp>
constexpr bool kDivides = kOp == Op::kIdiv || kOp == Op::kIrem || kOp == Op::kLdiv || kOp == Op::kLrem;
#define COMPUTE(name, operation, T, right, expression) \
  STEP(name) { \
    const T x = as<T>(A); \
    const T y = right; \
    REQUIRE(!kDivides<Op::operation> || y != 0, kZeroDivisor); \
    C = whole(expression); \
    return kDone; \
  }
#define UNARY(name, T, expression) COMPUTE(name, name, T, 1, expression)
#define BINARY(name, T, expression) COMPUTE(name, name, T, as<T>(B), expression)
#define INTEGER(name, T, expression) \
  BINARY(name, T, expression) COMPUTE(name##Constant, name, T, static_cast<T>(ip->constant), expression)
NEWVM_UNARY_OPERATIONS(UNARY)
NEWVM_BINARY_OPERATIONS(BINARY)
NEWVM_INTEGER_OPERATIONS(INTEGER)

#define ACCESS(name, T) \
  STEP(name##GetField) { NOT_NULL; C = load<T>(INSTANCE(A.ref), ip->b); return kDone; } \
  STEP(name##PutField) { NOT_NULL; store<T>(INSTANCE(A.ref), ip->b, C); return kDone; } \
  STEP(name##GetStatic) { C = load<T>(INSTANCE(*ip->root), ip->b); return kDone; } \
  STEP(name##PutStatic) { store<T>(INSTANCE(*ip->root), ip->b, C); return kDone; } \
  STEP(name##GetElement) { IN_BOUNDS; C = load<T>(INSTANCE(A.ref), element_offset<T>(ip->array, B.i)); return kDone; } \
  STEP(name##PutElement) { IN_BOUNDS; return put_element<kAccess, T>(slots, ip); }
NEWVM_ACCESSES(ACCESS)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

#undef A
#undef B
#undef C
#undef INSTANCE
#undef KLASS
#undef LENGTH
#undef REQUIRE

}  // namespace newvm::steps
