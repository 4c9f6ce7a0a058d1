// The objects whose later life is reported. The table is weak: the collectors emit `move` and `death` from it.
#pragma once

#include <cstdint>
#include <string>

#include "vm/object/object.h"

namespace newvm::traced_objects {

void add(Object* object, int64_t creation);
// 0 if the object is not traced.
int64_t creation_of(const Object* object);
// Null once it has died.
Object* find(int64_t creation);

// What a collection has done with an object.
struct Fate {
  Object* now;  // null if it has died
  std::string cause;
};
// For the collectors. The events wait for report_fates(), so that a listener finds the heap whole.
void follow(FunctionRef<Fate(Object*)> fate_of);
void report_fates();
void clear();

}  // namespace newvm::traced_objects
