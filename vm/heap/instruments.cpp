#include "vm/heap/instruments.h"

#include "vm/heap/gc_log.h"
#include "vm/heap/generations.h"

namespace newvm::heap {

void for_each_object(FunctionRef<void(Object*)> visit) {
  Generations& heap = *generations;
  std::map<Address, Address> unused = heap.tlabs.unused_ranges();
  for (const ContiguousSpace* space : heap.spaces()) {
    for (Address at = space->bottom; at < space->top;) {
      if (const auto range = unused.find(at); range != unused.end()) {
        at = range->second;
        continue;
      }
      visit(Object::at(at));
      const size_t size = size_of(Instance::at(at));
      at += space == &heap.old.space ? heap.old.block_size(size) : size;
    }
  }
}

PoolUsages pool_usages() { return generations->pools(Usage::now()); }

CollectionSummary last_collection(Collection kind) {
  const std::lock_guard lock(generations->mutex);
  return generations->history.last[static_cast<size_t>(kind)];
}

double uptime_seconds() { return newvm::uptime_seconds(); }

}  // namespace newvm::heap
