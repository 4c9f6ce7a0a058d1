// From the flags to the generations' sizes, the heap's place and the encoding of references.
#pragma once

#include "vm/heap/virtual_memory.h"

namespace newvm {

constexpr size_t kGenerationGrain = 64 * kKB;

struct HeapSizes {
  size_t initial_young, max_young;
  size_t initial_old, max_old;
};

// Checks the flags, fills in those left to the VM, and sets all of `geometry` that does not depend on the heap's
// address. Throws UsageError.
HeapSizes settle_heap_flags(size_t physical_memory);

// Where references are cheapest to decode; sets their base and shift. Throws UsageError.
Reservation reserve_heap(size_t size);

}  // namespace newvm
