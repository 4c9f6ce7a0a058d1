// Where objects that have lasted go. Under the Serial collector it is filled by bumping a pointer and emptied by
// compaction; under UseConcMarkSweepGC the dead are swept into free lists, and what is above `top` is the last resort.
#pragma once

#include <algorithm>
#include <vector>

#include "vm/heap/card_table.h"
#include "vm/heap/filler.h"
#include "vm/heap/free_lists.h"
#include "vm/heap/space.h"
#include "vm/heap/virtual_memory.h"

namespace newvm {

// A dirty card starts in the middle of some object. For each card, this holds how many words back that object starts.
// Cards that lie wholly in a hole are clean, so their entries are never read and may be stale.
class ObjectStarts {
 public:
  ObjectStarts(Address bottom, size_t size)
      : bottom_(bottom), table_(Reservation::table((size >> CardTable::kShift) * sizeof(uint32_t))) {}

  // For the cards that begin in the object, from `first` on.
  void record(Address object, Address first, Address end) {
    for (Address card = align_up(first, CardTable::kCardSize); card < end; card += CardTable::kCardSize) {
      entry(card) = static_cast<uint32_t>((card - object) / kWordSize);
    }
  }
  [[nodiscard]] Address covering(Address card) const { return card - entry(card) * kWordSize; }

 private:
  [[nodiscard]] uint32_t& entry(Address card) const {
    return reinterpret_cast<uint32_t*>(table_.start())[(card - bottom_) >> CardTable::kShift];
  }

  Address bottom_;
  Reservation table_;
};

class OldGeneration {
 public:
  // Throws UsageError if the initial size cannot be committed.
  OldGeneration(Address start, size_t initial_size, size_t max_size);

  ContiguousSpace space;
  ObjectStarts starts;

  [[nodiscard]] bool has_free_lists() const { return smallest_block_ != 0; }
  // What an object of this size takes here.
  [[nodiscard]] size_t block_size(size_t size) const { return std::max(size, smallest_block_); }

  // The free chunk at whose start the object now has its place. It never grows the space.
  Chunk allocate(size_t size) {
    const size_t block = block_size(size);
    Chunk chunk = free_lists_.bytes() != 0 ? split_free_chunk(block) : Chunk{};
    if (chunk.start == 0) {
      chunk.size = space.free();
      chunk.start = space.allocate(block);
    }
    if (chunk.start != 0) starts.record(chunk.start, chunk.start, chunk.start + block);
    return chunk;
  }
  Chunk grow_and_allocate(size_t size);

  // For full collections: all holes are forgotten, and those that remain are named one by one.
  void forget_holes();
  void make_hole(Address start, Address end);
  // Garbage that a compaction has not slid over. It counts as used.
  void leave_dead(Chunk run);
  void for_each_gap(FunctionRef<void(Chunk, bool is_filler)> visit) const;
  // After a full collection: keeps between 40 and 70 per cent free.
  void resize();

  [[nodiscard]] size_t used() const { return space.used() - free_lists_.bytes(); }
  [[nodiscard]] size_t free() const { return space.capacity() - used(); }
  // Counting what could still be committed.
  [[nodiscard]] size_t available() const { return max_size_ - used(); }
  [[nodiscard]] size_t largest_available() const { return std::max(free_lists_.largest(), max_size_ - space.used()); }
  [[nodiscard]] size_t initial_size() const { return initial_size_; }
  [[nodiscard]] size_t max_size() const { return max_size_; }

 private:
  Chunk split_free_chunk(size_t block);
  bool set_capacity(size_t capacity);

  FreeLists free_lists_;
  std::vector<Chunk> dead_runs_;
  size_t smallest_block_;
  size_t initial_size_, max_size_;
  size_t shrink_percent_ = 0;
};

}  // namespace newvm
