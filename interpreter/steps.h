// The instructions that do a little work and go on to the next. Each gives false, having done nothing, when it cannot
// finish by itself: finish_step (slow_paths.h) then throws, or allocates.
#pragma once

#include <bit>

#include "interpreter/arithmetic.h"
#include "interpreter/method_data.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"

namespace newvm::steps {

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
[[gnu::always_inline]] inline Slot load(const Object* object, int64_t offset) {
  if constexpr (std::is_pointer_v<T>) {
    return object->reference_at(offset);
  } else {
    return int64_t{object->field<std::conditional_t<std::is_same_v<T, bool>, int8_t, T>>(offset)};
  }
}

template <typename T>
[[gnu::always_inline]] inline void store(Object* object, int64_t offset, Slot value) {
  if constexpr (std::is_pointer_v<T>) {
    store_reference(object, offset, value.ref);
  } else {
    object->field<T>(offset) = static_cast<T>(std::is_same_v<T, bool> ? value.j & 1 : value.j);
  }
}

template <typename T>
[[gnu::always_inline]] inline int64_t element_offset(ArrayOffsets array, uint32_t index) {
  if (std::is_pointer_v<T> && geometry.compressed_oops) return array.base + int64_t{index} * int{sizeof(NarrowOop)};
  return array.base + int64_t{index} * int{sizeof(T)};
}

template <typename T>
[[gnu::always_inline]] inline bool store_checked(Object* array, int64_t offset, Slot value) {
  if (std::is_pointer_v<T> && value.ref != nullptr && !value.ref->klass()->is_subtype_of(array->klass()->element))
    return false;
  // bastore serves boolean arrays too.
  if (std::is_same_v<T, int8_t> && array->klass()->element_type == BasicType::kBoolean) value.j &= 1;
  store<T>(array, offset, value);
  return true;
}

template <Op kOp>
bool step(Thread& thread, Slot* slots, const Instruction* ip);

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names, types and expressions.
#define A slots[ip->a]
#define B slots[ip->b]
#define C slots[ip->c]
#define LENGTH A.ref->field<int32_t>(ip->array.length)
#define STEP(name)                                                                                                   \
  template <>                                                                                                        \
  [[gnu::always_inline]] inline bool step<Op::name>([[maybe_unused]] Thread & thread, [[maybe_unused]] Slot * slots, \
                                                    const Instruction* ip)

// Only here, once kCreate has seen that every check will pass, is `new` this short.
STEP(kNew) {
  Object* object = allocate_fast<false>(thread, *ip->klass, ip->klass->instance_size, kNotAnArray);
  if (object == nullptr) return false;
  C = A = object;
  return true;
}

STEP(kNewArray) {
  const auto length = static_cast<uint32_t>(A.i);
  if (length > INT32_MAX / 2) return false;  // it may be negative, or over the limit
  Object* array = allocate_fast<false>(thread, *ip->klass, ip->klass->array_size(length), A.i);
  if (array == nullptr) return false;
  C = array;
  return true;
}

STEP(kObjectInit) { return !A.ref->klass()->has_finalizer; }

// What is left for the slow path is what Object.<init> does.
STEP(kConstruct) {
  const Slot* arguments = &A;
  Object* object = arguments[0].ref;
  for (const FieldSetter& setter : std::span(ip->setters, ip->b)) {
    const Slot value = setter.argument != 0 ? arguments[setter.argument] : setter.constant;
    if (setter.size == 4) {
      store<int32_t>(object, setter.offset, value);
    } else if (setter.size == FieldSetter::kReference) {
      store<Object*>(object, setter.offset, value);
    } else if (setter.size == 8) {
      store<int64_t>(object, setter.offset, value);
    } else if (setter.size == 2) {
      store<int16_t>(object, setter.offset, value);
    } else {
      store<int8_t>(object, setter.offset, value.j & setter.mask);
    }
  }
  return !object->klass()->has_finalizer;
}

// clang-format off
STEP(kMove) { C = A; return true; }
STEP(kMoveTwo) { C = A; (&C)[1] = B; return true; }
STEP(kMoveThree) { C = A; (&C)[1] = B; (&C)[2] = slots[ip->constant]; return true; }
STEP(kConstant) { C = ip->constant; return true; }
STEP(kLoadRoot) { C = *ip->root; return true; }
STEP(kArrayLength) { return A.ref != nullptr && (C = LENGTH, true); }
STEP(kCheckCast) { return A.ref == nullptr || A.ref->klass()->is_subtype_of(ip->klass); }
STEP(kInstanceOf) { C = A.ref != nullptr && A.ref->klass()->is_subtype_of(ip->klass) ? 1 : 0; return true; }
STEP(kCount) { ip->counter->increment(); return true; }
STEP(kCountReceiver) { if (A.ref != nullptr) ip->site->count_receiver(A.ref->klass()); return true; }

constexpr bool divides(Op op) { return op >= Op::kIdiv && op <= Op::kLremConstant; }
#define COMPUTE(name, T, right, expression) \
  STEP(name) { \
    const T x = as<T>(A); \
    const T y = right; \
    if (divides(Op::name) && y == 0) return false; \
    C = whole(expression); \
    return true; \
  }
#define UNARY(name, T, expression) COMPUTE(name, T, 1, expression)
#define BINARY(name, T, expression) COMPUTE(name, T, as<T>(B), expression)
#define INTEGER(name, T, expression) \
  BINARY(name, T, expression) COMPUTE(name##Constant, T, static_cast<T>(ip->constant), expression)
NEWVM_UNARY_OPERATIONS(UNARY)
NEWVM_BINARY_OPERATIONS(BINARY)
NEWVM_INTEGER_OPERATIONS(INTEGER)

#define IN_BOUNDS (A.ref != nullptr && static_cast<uint32_t>(B.i) < static_cast<uint32_t>(LENGTH))
#define ACCESS(name, T) \
  STEP(name##GetField) { return A.ref != nullptr && (C = load<T>(A.ref, ip->b), true); } \
  STEP(name##PutField) { return A.ref != nullptr && (store<T>(A.ref, ip->b, C), true); } \
  STEP(name##GetStatic) { C = load<T>(*ip->root, ip->b); return true; } \
  STEP(name##PutStatic) { store<T>(*ip->root, ip->b, C); return true; } \
  STEP(name##GetElement) { return IN_BOUNDS && (C = load<T>(A.ref, element_offset<T>(ip->array, B.i)), true); } \
  STEP(name##PutElement) { return IN_BOUNDS && store_checked<T>(A.ref, element_offset<T>(ip->array, B.i), C); }
NEWVM_ACCESSES(ACCESS)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

#undef A
#undef B
#undef C
#undef LENGTH

}  // namespace newvm::steps
