#include "vm/heap/instruments.h"

#include <map>

#include "vm/base/flags.h"
#include "vm/heap/generations.h"
#include "vm/heap/log/gc_log.h"
#include "vm/heap/log/xlog.h"

namespace newvm::heap {
namespace {

// By start, the end of each range that holds no object: what is left of the TLABs, and the free chunks.
std::map<Address, Address> empty_ranges(Generations& heap) {
  std::map<Address, Address> ranges;
  heap.tlabs.for_each([&](const Tlab& tlab) { ranges[tlab.top] = tlab.end + filler::smallest(); });
  heap.old.for_each_gap([&](Chunk gap, bool is_filler) {
    if (!is_filler) ranges[gap.start] = gap.start + gap.size;
  });
  return ranges;
}

}  // namespace

void for_each_object(FunctionRef<void(Object*)> visit) {
  Generations& heap = *generations;
  if (heap.handles != nullptr) {
    heap.tlabs.for_each([&](Tlab& tlab) { heap.handles->retire(tlab.handles); });
    return heap.handles->for_each_in_use(visit);
  }
  const std::map<Address, Address> empty = empty_ranges(heap);
  for (const ContiguousSpace* space : heap.spaces()) {
    auto next_empty = empty.lower_bound(space->bottom);
    for (Address at = space->bottom; at < space->top;) {
      if (next_empty != empty.end() && next_empty->first == at) {
        at = (next_empty++)->second;
        continue;
      }
      const Instance* instance = Instance::at(at);
      if (!filler::owns(instance->klass())) visit(Object::at(at));
      at += space == &heap.old.space ? heap.old.block_size(size_of(instance)) : size_of(instance);
    }
  }
}

void for_each_gap(FunctionRef<void(Address start, size_t size, bool is_filler)> visit) {
  const std::lock_guard lock(generations->mutex);
  generations->old.for_each_gap([&](Chunk gap, bool is_filler) { visit(gap.start, gap.size, is_filler); });
}

bool is_handle(Address bits) {
  Generations& heap = *generations;
  if (heap.handles == nullptr || !heap.handles->is_in_use(bits)) return false;
  bool untaken = false;
  heap.tlabs.for_each([&](const Tlab& tlab) { untaken |= heap.handles->is_left_in(tlab.handles, bits); });
  return !untaken;
}

bool is_verbose() { return flags.PrintGC || xlog::is_on(LogLevel::kInfo, "gc"); }

void set_verbose(bool verbose) { gc_log::set_verbose(verbose); }

PoolUsages pool_usages() { return generations->pools(generations->layout()); }

CollectionSummary last_collection(Collection kind) {
  const std::lock_guard lock(generations->mutex);
  return generations->history.last[static_cast<size_t>(kind)];
}

}  // namespace newvm::heap
