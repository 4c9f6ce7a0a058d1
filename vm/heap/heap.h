// The Java heap as the rest of the VM sees it. It hands out raw memory; vm/creation/new.h makes objects of it.
//
// It is generational, as HotSpot's Serial heap is: objects start in eden, those that survive a collection are copied
// between two survivor spaces, and those that last are promoted to the old space. Every space can be walked from
// object to object whenever the world is stopped.
#pragma once

#include <optional>
#include <string_view>

#include "vm/base/flags.h"
#include "vm/heap/figures.h"
#include "vm/heap/host.h"
#include "vm/heap/tlab.h"
#include "vm/object/klass.h"

namespace newvm {

enum class Space : uint8_t { kTlab, kEden, kSurvivor, kOld };

struct Memory {
  Address address = 0;  // 0: there was none
  Space space = Space::kTlab;
};

// Only a TLAB is ever zeroed in advance. Memory from anywhere else must be zeroed for each object.
inline bool is_zeroed_in_advance(Space space) { return space == Space::kTlab && flags.ZeroTLAB; }

namespace heap {

// Sizes and reserves the heap from the flags, and settles `geometry`. The sizes that it works out are written back to
// the flags. An earlier heap is discarded. Throws UsageError.
void initialize(HeapHost& host);
// Dead objects like these plug holes, so no allocation may happen before this.
void set_filler_klasses(Klass* object, Klass* int_array);
// Moves start-up's objects to the old space, unlogged, and restarts the statistics: `main` finds eden empty.
void finish_startup();
// Completes the statistics, and prints what the flags ask for. The world is stopped.
void at_exit();

// A thread's first and last act. `thread_id` is for PrintTLAB.
void attach(Tlab& tlab, Address thread, int thread_id);
void detach(Tlab& tlab);

// For an object that does not fit the TLAB, or without one. By the refill rule it either keeps the TLAB and takes the
// object from eden by compare-and-swap, or retires it and takes a new one. It never collects or blocks.
Memory allocate_in_eden(Tlab& tlab, size_t size);
// For compiled code that does the compare-and-swap itself, as it may if there are no TLABs.
struct SharedEden {
  std::atomic<Address>* top;
  const Address* limit;
};
std::optional<SharedEden> shared_eden_for(size_t size);
// The rest of the way, once that has failed: the old space, collections, growth. No memory means OutOfMemoryError.
Memory allocate_or_collect(Tlab& tlab, size_t size);

// The same two steps for a thread that has run out of handles. False if it still has none.
bool refill_handles(Tlab& tlab);
bool collect_for_handles(Tlab& tlab);
// For an object that starts in the old space: a young collection, which never sees it, must not free its handle.
void keep_handle(Object* object);

void collect(Collection kind, std::string_view cause);

// The longest array there can be.
int32_t max_array_length();
bool is_young(const Instance* instance);
inline bool is_young(const Object* object) { return is_young(object->instance()); }
// Objects only, by all threads, since finish_startup(). No other thread may be allocating.
uint64_t allocated_bytes();
// By the thread that owns `tlab`, which is the caller or is stopped.
inline uint64_t allocated_bytes(const Tlab& tlab) { return tlab.allocated_so_far(); }

// For Runtime's totalMemory, freeMemory and maxMemory.
size_t capacity();
size_t used();
size_t max_capacity();
Layout layout();

// References that a collection has cleared or found, linked through Reference.discovered. A root of the heap's own.
Object*& pending_references();

}  // namespace heap
}  // namespace newvm
