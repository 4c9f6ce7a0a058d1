// The objects whose later life is reported. The table is weak: the collectors emit `move` and `death` from it.
#pragma once

#include <cstdint>

#include "vm/object/object.h"

namespace newvm::traced_objects {

void add(Object* object, int64_t creation);
// 0 if the object is not traced.
int64_t creation_of(const Object* object);
// Null once it has died.
Object* find(int64_t creation);

}  // namespace newvm::traced_objects
