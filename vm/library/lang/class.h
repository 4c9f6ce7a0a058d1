#pragma once

#include "vm/library/native.h"

namespace newvm {

// For a new mirror, in a release whose Class keeps these in fields.
void fill_in_modifiers(const Klass& klass, Object* mirror);

}  // namespace newvm
