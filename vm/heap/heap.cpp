#include "vm/heap/heap.h"

#include <new>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/gc_log.h"
#include "vm/heap/generations.h"
#include "vm/heap/pause.h"
#include "vm/heap/stress.h"
#include "vm/heap/traced_objects.h"

namespace newvm {

Generations::Generations(HeapHost& host, const HeapSizes& sizes)
    : host(host),
      memory(reserve_heap(sizes.max_young + sizes.max_old)),
      cards(Reservation::low_table(memory.size() >> CardTable::kShift)),
      young(memory.start(), sizes.initial_young, sizes.max_young),
      old(memory.start() + sizes.max_young, sizes.initial_old, sizes.max_old),
      tlabs(young.eden),
      eden_limit(young.eden.end) {
  card_table.biased_base = cards.start() - (memory.start() >> CardTable::kShift);
}

heap::PoolUsages Generations::pools(const Usage& usage) const {
  const size_t first = YoungGeneration::survivor_size(flags.NewSize);
  const size_t most = YoungGeneration::survivor_size(flags.MaxNewSize);
  return {{{flags.NewSize - 2 * first, usage.eden_used, usage.eden_capacity, flags.MaxNewSize - 2 * most},
           {first, usage.from_used, usage.from_capacity, most},
           {old.initial_size(), usage.old_used, usage.old_capacity, old.max_size()}}};
}

void Generations::prefer_huge_pages() {
  if (huge_pages_.load(std::memory_order_relaxed) || huge_pages_.exchange(true)) return;
  virtual_memory::prefer_huge_pages(memory.start(), memory.size());
  small_paged_ = align_up(young.eden.used(), kHugePageSize);
}

void Generations::replace_small_pages() {
  if (small_paged_ == 0 || !young.eden.is_empty()) return;
  virtual_memory::discard(young.start(), std::min(small_paged_.exchange(0), young.eden.capacity()));
}

namespace heap {

void initialize(HeapHost& host) {
  delete std::exchange(generations, nullptr);
  traced_objects::clear();
  try {
    generations = new Generations(host, settle_heap_flags(virtual_memory::physical_size()));
  } catch (const std::bad_alloc&) {
    throw UsageError("Could not reserve enough space for the heap's tables; lower -Xmx");
  }
  gc_log::start();
}

void set_filler_klasses(Klass* object, Klass* int_array) {
  filler::object_klass = object;
  filler::array_klass = int_array;
}

void finish_startup() {
  generations->host.stop_the_world([] {
    run_pause({.plan = Plan::kPromoteAll, .cause = "Start-up"});
    // So that the spaces have the addresses that they have in HotSpot's logs.
    YoungGeneration& young = generations->young;
    if (young.from().is_empty() && young.from().bottom > young.to().bottom) young.swap_survivors();
    generations->history = {.tight = generations->history.tight};
    generations->tlabs.restart();
    generations->tlabs.hand_in_counts();
    generations->main_started = true;
#define NEWVM_RESET_COUNTER(name) statistics.name = 0;
    NEWVM_COUNTERS(NEWVM_RESET_COUNTER)
#undef NEWVM_RESET_COUNTER
    if (flags.stress_gc) stress::start();
  });
}

void at_exit() {
  generations->tlabs.hand_in_counts();
  gc_log::print_heap();
}

void attach(Tlab& tlab, Address thread, int thread_id) {
  tlab.thread = thread;
  tlab.thread_id = thread_id;
  generations->tlabs.attach(tlab);
}

void detach(Tlab& tlab) { generations->tlabs.detach(tlab); }

void collect(Collection kind, std::string_view cause) {
  generations->host.stop_the_world([&] {
    run_pause({.plan = kind == Collection::kYoung ? Plan::kYoung : Plan::kFull,
               .cause = cause,
               .reason = "it was asked for"});
  });
}

// HotSpot counts an object's words in an int.
int32_t max_array_length() {
  return static_cast<int32_t>(
      align_down(INT32_MAX - geometry.array_base() / kWordSize, geometry.alignment / kWordSize));
}

bool is_young(const Object* object) { return generations->young.contains(object->address()); }

uint64_t allocated_bytes() { return generations->tlabs.allocated_by_all(); }

uint64_t allocated_bytes(const Tlab& tlab) { return tlab.allocated + (tlab.top - tlab.start); }

size_t capacity() { return Usage::now().capacity(); }

size_t used() {
  const std::lock_guard lock(generations->mutex);
  return generations->used();
}

size_t max_capacity() { return generations->young.max_capacity() + generations->old.max_size(); }

Object*& pending_references() { return generations->pending_references; }

Layout layout() {
  const auto bounds = [](const ContiguousSpace& space) { return SpaceBounds{space.bottom, space.top, space.end}; };
  YoungGeneration& young = generations->young;
  return {bounds(young.eden), bounds(young.from()), bounds(young.to()), bounds(generations->old.space),
          generations->old.used()};
}

}  // namespace heap
}  // namespace newvm
