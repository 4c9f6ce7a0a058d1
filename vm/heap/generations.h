// The heap from the inside. In address order: eden, two survivor spaces, the old space.
#pragma once

#include <memory>
#include <mutex>

#include "vm/heap/figures.h"
#include "vm/heap/handle_pool.h"
#include "vm/heap/host.h"
#include "vm/heap/old_generation.h"
#include "vm/heap/sizing.h"
#include "vm/heap/tlab_policy.h"
#include "vm/heap/young_generation.h"

namespace newvm {

// What collections remember of earlier ones. It starts afresh when `main` does.
struct CollectionHistory {
  uint64_t pauses = 0;
  int collections = 0;
  int compactions = 0;
  PaddedAverage promoted;
  // The last young collection was skipped or failed, and the full one after it could not make room for another.
  bool tight = false;
  size_t used_after_full = 0;
  std::array<heap::CollectionSummary, 2> last{};  // by heap::Collection
};

struct Generations {
  Generations(HeapHost& host, const HeapSizes& sizes);

  HeapHost& host;
  Reservation memory;
  Reservation cards;
  YoungGeneration young;
  OldGeneration old;
  std::unique_ptr<HandlePool> handles;  // null with direct pointers
  TlabPolicy tlabs;
  std::mutex mutex;  // for allocating anywhere but in eden; never held across a safepoint

  // Where threads stop taking from eden: its end, or sooner under --stress=gc.
  Address eden_limit;
  Object* pending_references = nullptr;
  int64_t soft_clock = 0;  // when the last collection was, in milliseconds
  CollectionHistory history;
  bool main_started = false;  // start-up's collections are not reported

  // Outside pauses, these need the mutex.
  [[nodiscard]] size_t young_used() { return young.eden.used() + young.from().used(); }
  [[nodiscard]] size_t used() { return young_used() + old.used(); }

  // Takes the mutex.
  [[nodiscard]] heap::Layout layout();
  [[nodiscard]] heap::PoolUsages pools(const heap::Layout& layout) const;

  // In the order that a full collection packs them.
  std::array<ContiguousSpace*, 4> spaces() { return {&old.space, &young.eden, &young.from(), &young.to()}; }
  [[nodiscard]] const char* space_name(Address address) const {
    return young.eden.contains(address) ? "eden" : young.contains(address) ? "survivor" : "old";
  }

  void visit_roots(RootVisitor visit) {
    host.visit_roots(visit);
    visit(&pending_references);
  }

  // A program that has got through a few megabytes gains from huge pages; for a smaller one they are only a cost.
  void prefer_huge_pages();
  // Eden's first megabytes were touched before that. While it is empty they can be exchanged.
  void replace_small_pages();

 private:
  std::atomic<bool> huge_pages_{false};
  std::atomic<size_t> small_paged_{0};
};

// Never destroyed at exit: other threads may still be running.
inline Generations* generations = nullptr;

}  // namespace newvm
