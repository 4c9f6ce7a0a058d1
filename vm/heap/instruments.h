// The heap as the tools that measure it see it: the management beans, histograms and heap dumps.
#pragma once

#include <string_view>

#include "vm/heap/figures.h"
#include "vm/object/object.h"

namespace newvm::heap {

// Every object, live or not yet collected. As in HotSpot that includes the fillers that pass for an int[], but not
// under handles, for they have none. The world is stopped, and `visit` must not allocate.
void for_each_object(FunctionRef<void(Object*)> visit);
// What holds no object in the old space: free chunks, and the fillers that a compaction left over garbage. `visit` must
// not call the heap.
void for_each_gap(FunctionRef<void(Address start, size_t size, bool is_filler)> visit);
// Whether these bits are the address of a handle that an object has.
bool is_handle(Address bits);

PoolUsages pool_usages();
CollectionSummary last_collection(Collection kind);

// Whether each collection prints a line. The world is stopped for a change.
bool is_verbose();
void set_verbose(bool verbose);

// Called after each collection since `main` started, while the world is still stopped.
inline void (*after_collection)(const CollectionSummary&) = nullptr;
// Called on a thread that is about to throw OutOfMemoryError for want of heap. It may stop the world.
inline void (*before_out_of_memory)(std::string_view message) = nullptr;

}  // namespace newvm::heap
