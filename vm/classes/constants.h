// What the JIT may take for a constant.
#pragma once

#include "vm/object/klass.h"

namespace newvm {

enum class Constancy : uint8_t {
  kVariable,
  kConstant,        // once its class is initialised, or its object constructed
  kStable,          // once it is neither zero nor null; and so are the elements, if it is declared as an array
  kCallSiteTarget,  // seldom changes, but another thread may change it at any time: read it as volatile
};
// It loads nothing and never collects.
Constancy constancy_of(const Field& field);

// The type of what `ldc` pushes for a Dynamic entry. Where that is primitive, the entry resolves to a box.
BasicType dynamic_constant_type(const ConstantPool& pool, int index);
inline bool is_primitive_constant(const ConstantPool& pool, int index) {
  return pool.tag(index) == ConstantTag::kDynamic && dynamic_constant_type(pool, index) != BasicType::kObject;
}
// As a slot holds it.
Slot unboxed_constant(const Object* box);

}  // namespace newvm
