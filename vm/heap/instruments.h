// The heap as the tools that measure it see it: the management beans, histograms and heap dumps.
#pragma once

#include <array>
#include <string_view>

#include "vm/heap/heap.h"

namespace newvm::heap {

// Every object, live or not yet collected; with direct pointers that includes fillers, as in HotSpot. The world is
// stopped. Nothing is changed, and `visit` must not allocate.
void for_each_object(FunctionRef<void(Object*)> visit);

// What holds no object in the old space: free chunks, and the fillers that a compaction left over garbage.
void for_each_gap(FunctionRef<void(Address start, size_t size, bool is_filler)> visit);
// Whether these bits are the address of a handle that an object has.
bool is_handle(Address bits);

enum class Pool : uint8_t { kEden, kSurvivor, kOld };  // kSurvivor is one space, the one in use

// In bytes, as java.lang.management.MemoryUsage has them.
struct PoolUsage {
  size_t initial, used, committed, max;
};
using PoolUsages = std::array<PoolUsage, 3>;  // by Pool
PoolUsages pool_usages();

struct CollectionSummary {
  Collection kind;
  std::string_view cause;  // a literal
  uint64_t count;          // of this kind since `main` started, this one included; 0 if there has been none
  double total_seconds;    // likewise
  double started, ended;   // in seconds of uptime_seconds()
  PoolUsages before, after;
};
CollectionSummary last_collection(Collection kind);
// Since the heap was made.
double uptime_seconds();

// Called after each collection since `main` started, while the world is still stopped.
inline void (*after_collection)(const CollectionSummary&) = nullptr;
// Called on a thread that is about to throw OutOfMemoryError for want of heap. It may stop the world.
inline void (*before_out_of_memory)(std::string_view message) = nullptr;

}  // namespace newvm::heap
