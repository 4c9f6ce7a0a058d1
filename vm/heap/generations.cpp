#include "vm/heap/generations.h"

#include "vm/base/flags.h"

namespace newvm {

Generations::Generations(HeapHost& host, const HeapSizes& sizes)
    : host(host),
      memory(reserve_heap(sizes.max_young + sizes.max_old)),
      cards(Reservation::low_table(memory.size() >> CardTable::kShift)),
      young(memory.start(), sizes.initial_young, sizes.max_young),
      old(memory.start() + sizes.max_young, sizes.initial_old, sizes.max_old),
      handles(geometry.handles ? std::make_unique<HandlePool>(memory) : nullptr),
      tlabs(young.eden, handles.get()),
      eden_limit(young.eden.end) {
  card_table.biased_base = cards.start() - (memory.start() >> CardTable::kShift);
}

heap::Layout Generations::layout() {
  const auto bounds = [](const ContiguousSpace& space) {
    return heap::SpaceBounds{space.bottom, space.top, space.end};
  };
  const std::lock_guard lock(mutex);
  heap::Layout layout{bounds(young.eden), bounds(young.from()), bounds(young.to()), bounds(old.space), old.used()};
  if (handles != nullptr) {
    layout.handles = handles->bounds();
    layout.handles_used = handles->used();
  }
  return layout;
}

heap::PoolUsages Generations::pools(const heap::Layout& layout) const {
  const size_t first = YoungGeneration::survivor_size(flags.NewSize);
  const size_t most = YoungGeneration::survivor_size(flags.MaxNewSize);
  return {{{flags.NewSize - 2 * first, layout.eden.used(), layout.eden.capacity(), flags.MaxNewSize - 2 * most},
           {first, layout.from.used(), layout.from.capacity(), most},
           {old.initial_size(), layout.old_used, layout.old.capacity(), old.max_size()}}};
}

void Generations::prefer_huge_pages() {
  if (huge_pages_.load(std::memory_order_relaxed) || huge_pages_.exchange(true)) return;
  virtual_memory::prefer_huge_pages(memory.start(), memory.size());
  if (handles != nullptr) virtual_memory::prefer_huge_pages(handles->memory().start(), handles->memory().size());
  small_paged_ = align_up(young.eden.used(), kHugePageSize);
}

void Generations::replace_small_pages() {
  if (small_paged_ == 0 || !young.eden.is_empty()) return;
  virtual_memory::discard(young.start(), std::min(small_paged_.exchange(0), young.eden.capacity()));
}

}  // namespace newvm
