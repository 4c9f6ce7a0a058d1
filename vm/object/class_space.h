// Where klasses live. It lies in the first 2 GB of the address space, so a compressed klass pointer needs no decoding.
#pragma once

#include "vm/base/types.h"

namespace newvm::class_space {

size_t reserved();

size_t used();
// Whether `address` is that of a Klass.
bool contains(Address address);

}  // namespace newvm::class_space
