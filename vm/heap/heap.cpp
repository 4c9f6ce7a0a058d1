#include "vm/heap/heap.h"

#include <new>

#include "vm/base/errors.h"
#include "vm/base/statistics.h"
#include "vm/heap/collectors/pause.h"
#include "vm/heap/collectors/stress.h"
#include "vm/heap/generations.h"
#include "vm/heap/log/gc_log.h"
#include "vm/heap/traced_objects.h"

namespace newvm::heap {

void initialize(HeapHost& host) {
  delete std::exchange(generations, nullptr);
  traced_objects::clear();
  try {
    generations = new Generations(host, settle_heap_flags(virtual_memory::physical_size()));
  } catch (const std::bad_alloc&) {
    throw UsageError(Message("heap:no-room-for-tables"));
  }
  restart_clock();
  gc_log::start();
}

void set_filler_klasses(Klass* object, Klass* int_array) { filler::choose_klasses(object, int_array); }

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
  gc_log::print_heap(layout());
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
               .reason = Message("heap:gc-asked")});
  });
}

// HotSpot counts an object's words in an int.
int32_t max_array_length() {
  const size_t header_words = align_up(geometry.array_header_size(), kWordSize) / kWordSize;
  return static_cast<int32_t>(align_down(INT32_MAX - header_words, geometry.alignment / kWordSize));
}

bool is_young(const Instance* instance) { return generations->young.contains(instance->address()); }

uint64_t allocated_bytes() { return generations->tlabs.allocated_by_all(); }

size_t capacity() { return layout().capacity(); }

size_t used() { return layout().used(); }

size_t max_capacity() { return generations->young.max_capacity() + generations->old.max_size(); }

Layout layout() { return generations->layout(); }

Object*& pending_references() { return generations->pending_references; }

}  // namespace newvm::heap
