#pragma once

#include "jit/intrinsics/intrinsic.h"

namespace newvm::jit {

// Object.clone, for an array of this klass or of a subtype.
void clone_array(Intrinsic& call, Klass& declared);

}  // namespace newvm::jit
