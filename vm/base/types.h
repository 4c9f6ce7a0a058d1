// The few types and constants that every layer speaks in.
#pragma once

#include <cstddef>
#include <cstdint>

namespace newvm {

class Instance;
class Object;

// A raw address, of a heap byte or of native memory.
using Address = uintptr_t;

constexpr size_t kWordSize = 8;
constexpr size_t kKB = 1024;
constexpr size_t kMB = 1024 * kKB;
constexpr size_t kGB = 1024 * kMB;

// `alignment` is a power of two.
constexpr size_t align_up(size_t value, size_t alignment) { return (value + alignment - 1) & ~(alignment - 1); }
constexpr size_t align_down(size_t value, size_t alignment) { return value & ~(alignment - 1); }

// The primitives are numbered as `newarray` numbers them. Arrays count as kObject.
enum class BasicType : uint8_t { kBoolean = 4, kChar, kFloat, kDouble, kByte, kShort, kInt, kLong, kObject, kVoid };

// How many local variables or operand-stack entries a value takes.
constexpr int slot_count(BasicType type) {
  return type == BasicType::kVoid ? 0 : type == BasicType::kLong || type == BasicType::kDouble ? 2 : 1;
}

// One local variable, operand-stack entry, argument or result. As in the JVM specification a long or double takes two
// slots; the value is in the first. Types narrower than int are widened to `i`. References are never compressed here.
union Slot {
  int64_t j;
  int32_t i;
  float f;
  double d;
  Object* ref;

  constexpr Slot() : j(0) {}
  // Implicit, so that an argument list reads {object, 1, 2.0}.
  // NOLINTBEGIN(google-explicit-constructor)
  constexpr Slot(int32_t value) : j(value) {}
  constexpr Slot(int64_t value) : j(value) {}
  constexpr Slot(float value) : f(value) {}
  constexpr Slot(double value) : d(value) {}
  constexpr Slot(Object* value) : ref(value) {}
  // NOLINTEND(google-explicit-constructor)
};

}  // namespace newvm
