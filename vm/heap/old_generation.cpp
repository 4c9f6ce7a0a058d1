#include "vm/heap/old_generation.h"

#include <utility>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/heap/figures.h"

namespace newvm {
namespace {

// HotSpot's MinHeapDeltaBytes, MinHeapFreeRatio and MaxHeapFreeRatio.
constexpr size_t kSmallestStep = 192 * kKB;
constexpr size_t kLeastFreePercent = 40;
constexpr size_t kMostFreePercent = 70;

}  // namespace

OldGeneration::OldGeneration(Address start, size_t initial_size, size_t max_size)
    : starts(start, max_size),
      smallest_block_(flags.UseConcMarkSweepGC ? FreeLists::smallest_chunk() : 0),
      initial_size_(initial_size),
      max_size_(max_size) {
  space.reset(start, 0);
  if (!set_capacity(initial_size)) {
    throw UsageError("heap:no-memory-for-old", {{"size", readable_size(initial_size)}});
  }
}

bool OldGeneration::set_capacity(size_t capacity) {
  const Address end = space.bottom + std::min(align_up(capacity, kPageSize), max_size_);
  if (!virtual_memory::move_committed_end(space.end, end)) return false;
  space.end = end;
  return true;
}

Chunk OldGeneration::grow_and_allocate(size_t size) {
  if (block_size(size) > max_size_ - space.used()) return {};
  return set_capacity(space.capacity() + std::max(size, kSmallestStep)) ? allocate(size) : Chunk{};
}

Chunk OldGeneration::split_free_chunk(size_t block) {
  const Chunk chunk = free_lists_.take(block);
  if (chunk.size > block) make_hole(chunk.start + block, chunk.start + chunk.size);
  return chunk;
}

void OldGeneration::forget_holes() {
  free_lists_.clear();
  dead_runs_.clear();
}

void OldGeneration::leave_dead(Chunk run) {
  filler::fill(run.start, run.size);
  dead_runs_.push_back(run);
}

void OldGeneration::for_each_gap(FunctionRef<void(Chunk, bool is_filler)> visit) const {
  free_lists_.for_each([&](Chunk chunk) { visit(chunk, false); });
  for (const Chunk run : dead_runs_) visit(run, true);
}

void OldGeneration::make_hole(Address start, Address end) {
  while (start < end) {
    const size_t size = filler::next_piece(end - start);
    filler::fill(start, size);
    // Only the last card is shared with an object that could make it dirty.
    starts.record(start, std::max(start, align_down(start + size, CardTable::kCardSize)), start + size);
    if (has_free_lists()) free_lists_.add({start, size});
    start += size;
  }
}

void OldGeneration::resize() {
  const size_t capacity = space.capacity();
  const size_t least = std::max(used() * 100 / (100 - kLeastFreePercent), initial_size_);
  if (capacity < least) {
    if (least - capacity >= kSmallestStep) set_capacity(least);
    return;
  }
  // Shrinking is damped, by 0, 10, 40 and then 100 per cent of the excess, for a lull is often brief.
  const size_t most = std::max({used() * 100 / (100 - kMostFreePercent), initial_size_, space.used()});
  const size_t percent = std::exchange(shrink_percent_, 0);
  if (capacity <= most) return;
  shrink_percent_ = std::clamp<size_t>(percent * 4, 10, 100);
  const size_t excess = (capacity - most) * percent / 100;
  if (excess >= kSmallestStep) set_capacity(capacity - excess);
}

}  // namespace newvm
