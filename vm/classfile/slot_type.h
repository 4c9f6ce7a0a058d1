// What a local variable or a slot of the operand stack holds.
#pragma once

#include <cstdint>

namespace newvm {

struct SlotType {
  // kTop is unusable: never written, of different types on different paths, or the second half of a long or double.
  enum Kind : uint8_t { kTop, kInt, kFloat, kLong, kDouble, kNull, kReference, kUninitialized, kUninitializedThis };
  Kind kind = kTop;
  int new_bci = 0;  // of the `new` that made a kUninitialized

  [[nodiscard]] bool is_reference() const { return kind >= kNull; }
};

}  // namespace newvm
