// The objects whose later life is reported. The table is weak: the collectors emit `reference`, `move` and `death`
// from it.
#pragma once

#include <cstdint>

#include "vm/base/message.h"
#include "vm/object/klass.h"

namespace newvm::traced_objects {

void add(Object* object, int64_t creation);
// 0 if the object is not traced.
int64_t creation_of(const Object* object);
// Null once it has died.
Object* find(int64_t creation);

// The rest is for the collectors. The events wait for report_fates(), so that a listener finds the heap whole.

// Only a reference of this type leads to the object, which has yet to move.
void note_reference(const Object* referent, ReferenceType type, bool cleared, FunctionRef<Message()> cause);

// What a collection has done with an object.
struct Fate {
  Instance* now;  // null if it has died
  Message cause;
  int age = 0;
};
void follow(FunctionRef<Fate(Object* object, Instance* was)> fate_of);
void report_fates();
void clear();

}  // namespace newvm::traced_objects
