#include "vm/heap/handle_pool.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm {
namespace {

// What a thread claims at a time. Its bits fill whole words, so no two threads share one.
constexpr size_t kHandleBlock = 1024 * sizeof(ObjectHandle);
constexpr int kHandleShift = std::countr_zero(sizeof(ObjectHandle));
constexpr size_t kNarrowReach = 4 * kGB;

// By default the pool cannot be full before the heap is. Like the heap, it costs only what is touched.
size_t pool_size() {
  const size_t enough = flags.MaxHeapSize / geometry.smallest_object() * sizeof(ObjectHandle);
  const size_t most = geometry.compressed_oops ? (kNarrowReach << kHandleShift) - kHandleBlock : 32 * kKB * kGB;
  const size_t wanted = flags.HandlePoolSize != 0 ? flags.HandlePoolSize : enough;
  return flags.HandlePoolSize = align_up(std::min(wanted, most), kHandleBlock);
}

// As low as it can be, where references are cheapest to decode. The first 2 GB are the klasses'.
Reservation reserve_pool(const Reservation& heap, size_t size) {
  for (const Address wish : {Address{2 * kGB}, Address{kNarrowReach}, heap.end()}) {
    if (Reservation pool = Reservation::table_at(wish, size)) return pool;
  }
  if (Reservation pool = Reservation::table_at(0, size)) return pool;
  throw UsageError("heap:no-room-for-handles", {{"size", readable_size(size)}});
}

}  // namespace

HandlePool::HandlePool(const Reservation& heap)
    : memory_(reserve_pool(heap, pool_size())),
      bits_(Reservation::table(capacity() / 8)),
      next_block_(memory_.start()),
      high_water_(memory_.start()) {
  if (!geometry.compressed_oops) return;
  const Address end = memory_.end();
  // A shift of 3 is free in an x86 address, and one of 4 is not.
  geometry.oop_shift = end <= kNarrowReach ? 0 : end <= kNarrowReach << 3 ? 3 : kHandleShift;
  geometry.oop_base = end <= kNarrowReach << kHandleShift ? 0 : memory_.start() - kPageSize;
}

Address HandlePool::find(bool kept, Address from, Address end) const {
  for (size_t index = index_of(from); handle_at(index) < end; index = align_up(index + 1, 64)) {
    const uint64_t found = (kept ? word(index) : ~word(index)) >> index % 64;
    if (found != 0) return handle_at(index + std::countr_zero(found));
  }
  return end;
}

bool HandlePool::refill(HandleBuffer& buffer) {
  Address run = find(false, buffer.end, buffer.block_end);
  while (run == buffer.block_end) {
    const Address block = next_block_.fetch_add(kHandleBlock, std::memory_order_relaxed);
    if (block >= memory_.end()) {
      buffer = {};
      return false;
    }
    buffer.block_end = block + kHandleBlock;
    run = find(false, block, buffer.block_end);
  }
  buffer.top = run;
  buffer.end = find(true, run, buffer.block_end);
  claimed_.fetch_add((buffer.end - run) / sizeof(ObjectHandle), std::memory_order_relaxed);
  return true;
}

void HandlePool::retire(HandleBuffer& buffer) {
  for (Address handle = buffer.top; handle < buffer.block_end; handle += sizeof(ObjectHandle)) {
    if (!is_kept(index_of(handle))) Object::at(handle)->handle().instance = nullptr;
  }
  buffer = {};
}

void HandlePool::forget_young() {
  for (const Object* object : young_) word(index_of(object->bits())) &= ~bit(index_of(object->bits()));
  kept_ -= young_.size();
  young_.clear();
}

void HandlePool::forget_all() {
  std::memset(&word(0), 0, index_of(bounds().top) / 8);
  kept_ = 0;
  young_.clear();
}

// Copies are made at rising addresses.
Object* HandlePool::reference_to(const Instance* copy) const {
  return *std::ranges::lower_bound(young_, copy, {}, [](const Object* object) { return object->handle().instance; });
}

size_t HandlePool::redirect(FunctionRef<Instance*(Instance*)> new_place, FunctionRef<bool(Instance*)> is_young) {
  young_.clear();
  size_t rewritten = 0;
  const Address end = bounds().top;
  for (Address at = find(true, memory_.start(), end); at < end; at = find(true, at + sizeof(ObjectHandle), end)) {
    Instance*& instance = Object::at(at)->handle().instance;
    if (Instance* moved = new_place(instance); moved != instance) {
      instance = moved;
      ++rewritten;
    }
    if (is_young(instance)) young_.push_back(Object::at(at));
  }
  return rewritten;
}

void HandlePool::release_claims() {
  high_water_ = bounds().top;
  next_block_ = memory_.start();
  claimed_ = 0;
}

bool HandlePool::is_in_use(Address handle) const {
  if (handle - memory_.start() >= memory_.size() || handle % sizeof(ObjectHandle) != 0) return false;
  return is_kept(index_of(handle)) || (handle < claimed_end() && Object::at(handle)->handle().instance != nullptr);
}

void HandlePool::for_each_in_use(FunctionRef<void(Object*)> visit) const {
  for (Address handle = memory_.start(), end = bounds().top; handle < end; handle += sizeof(ObjectHandle)) {
    if (is_in_use(handle)) visit(Object::at(handle));
  }
}

heap::SpaceBounds HandlePool::bounds() const {
  return {memory_.start(), std::max(high_water_, claimed_end()), memory_.end()};
}

}  // namespace newvm
