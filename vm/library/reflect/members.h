// From java.lang.reflect's objects back to the VM's. An object's `slot` is an index in Klass::fields or Klass::methods.
#pragma once

#include "vm/library/native.h"

namespace newvm {

const Field& reflected_field(const Object* field);
// Of a Method or a Constructor.
Method& reflected_method(const Object* executable);
// A new Method or Constructor.
Object* reflect_method(Thread& thread, const Method& method);

}  // namespace newvm
