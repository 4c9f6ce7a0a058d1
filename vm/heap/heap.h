// The Java heap as the rest of the VM sees it. It hands out raw memory; vm/creation/new.h makes objects of it.
#pragma once

#include <optional>
#include <string_view>

#include "vm/base/flags.h"
#include "vm/base/function_ref.h"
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

// What a collection needs from the runtime above it.
class HeapHost {
 public:
  virtual ~HeapHost() = default;
  // Runs `operation` on the calling thread while all others are at a safepoint. Another may get there first.
  virtual void stop_the_world(FunctionRef<void()> operation) = 0;
  // The rest are called while the world is stopped.
  virtual void visit_roots(RootVisitor visit) = 0;
  // Places that do not keep their object alive (interned strings, monitors): null is stored if it has died.
  virtual void visit_weak_roots(RootVisitor visit) = 0;
  // For a young collection, which need not be shown the places that hold old objects: those stay old.
  virtual void visit_young_roots(RootVisitor visit) { visit_roots(visit); }
  virtual void visit_young_weak_roots(RootVisitor visit) { visit_weak_roots(visit); }
  // Objects whose lock some thread holds, for a full collection keeps their bias.
  virtual void for_each_locked_object(FunctionRef<void(Object*)> visit) = 0;
  virtual int non_daemon_threads() = 0;
  // After each collection. `soft_clock` is the new value of SoftReference.clock.
  virtual void collection_finished(int64_t soft_clock) = 0;
};

namespace heap {

// Sizes and reserves the heap from the flags, and settles `geometry`. The sizes that it works out are written back to
// the flags. An earlier heap is discarded. Throws UsageError.
void initialize(HeapHost& host);
// Dead int[]s plug holes, so no allocation may happen before this.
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

enum class Collection : uint8_t { kYoung, kFull };
void collect(Collection kind, std::string_view cause);

// The longest array there can be.
int32_t max_array_length();
bool is_young(const Object* object);
// Objects only, by all threads, since finish_startup(). No other thread may be allocating.
uint64_t allocated_bytes();
// By the thread that owns `tlab`, which is the caller or is stopped.
uint64_t allocated_bytes(const Tlab& tlab);

// For Runtime's totalMemory, freeMemory and maxMemory.
size_t capacity();
size_t used();
size_t max_capacity();

// References that a collection has cleared or found, linked through Reference.discovered. A root of the heap's own.
Object*& pending_references();

struct SpaceBounds {
  Address bottom, top, end;
};
struct Layout {
  SpaceBounds eden, from, to, old;
  size_t old_used = 0;      // without the holes of free lists
  SpaceBounds handles{};    // the pool, if there is one; `top` is as far as it has ever been used
  size_t handles_used = 0;  // how many the last collection kept, and the threads have claimed since
};
Layout layout();

}  // namespace heap
}  // namespace newvm
