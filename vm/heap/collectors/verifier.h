// The checks of --stress=gc. They run while the world is stopped and no TLAB is in use.
#pragma once

#include <string_view>

#include "vm/heap/figures.h"

namespace newvm {

// The first broken invariant, or nothing: every space can be walked, every reference is null or an object's start, and
// every old field that points to a young object is under a dirty card from which the object can be found.
Message find_heap_fault();
// A fault is the VM's own, or that of a program that uses Unsafe: it is printed under this code, and the process ends.
void verify_heap(std::string_view complaint);

// Overwrites what a collection has freed, so that a stale reference does not go on seeming to work.
void spoil_freed_memory(const heap::Layout& before);

}  // namespace newvm
