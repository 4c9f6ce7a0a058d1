// A thread-local allocation buffer, HotSpot's ThreadLocalAllocBuffer: a slice of eden in which one thread allocates by
// bumping a pointer. No other thread touches it, so that needs no lock. Below `top` lie whole objects; what is above it
// holds nothing until the buffer is retired and a filler is put there.
#pragma once

#include "vm/base/types.h"
#include "vm/heap/weighted_average.h"

namespace newvm {

// The same for handles, if references are those: a run of free ones (handle_pool.h). Compiled code bumps `top` too.
struct HandleBuffer {
  Address top = 0;
  Address end = 0;
  Address block_end = 0;  // up to here, the runs that follow are this thread's as well
};

struct Tlab {
  // All 0 while the thread has no buffer. Compiled code bumps `top` too.
  Address top = 0;
  Address end = 0;  // the usable end: room for a filler's header is kept beyond it
  Address start = 0;
  HandleBuffer handles;

  // The rest is for the slow path (tlab_policy.h). Sizes are in bytes.
  size_t desired_size = 0;
  size_t refill_waste_limit = 0;  // the most free space that a refill may throw away
  WeightedAverage share_of_eden;
  uint64_t allocated = 0;  // in earlier buffers and outside them
  uint64_t eden_cas = 0;   // counted here, for a shared counter would cost as much as the compare-and-swap
  uint64_t allocated_at_last_collection = 0;
  bool emptied_by_startup = false;  // and not refilled since

  struct SinceLastCollection {
    size_t refills = 0, slow_allocations = 0, refill_waste = 0;
  } recent;
  Address thread = 0;
  int thread_id = 0;

  [[nodiscard]] size_t free() const { return end - top; }

  [[nodiscard]] uint64_t allocated_so_far() const { return allocated + (top - start); }

  // 0 if it does not fit.
  Address allocate(size_t size) {
    const Address object = top;
    if (object + size > end) return 0;
    top = object + size;
    return object;
  }
};

}  // namespace newvm
