// The other way for a reference to reach its object, under --access=handles. HotSpot has no such thing; Sun's first VM
// did. A reference is the address of a handle, which holds the instance's address and the klass's. The handle stays
// where it is for the object's life, so a collection that moves the object rewrites that one word and no reference.
//
// Dead handles cannot slide together, and a young collection never looks at the dead. So there is one bit for each
// handle, which a collection sets for each object that it finds alive. Afterwards all the others are free, and threads
// take them from the bottom of the pool upwards, bumping a pointer through each run of clear bits.
#pragma once

#include <atomic>
#include <vector>

#include "vm/heap/figures.h"
#include "vm/heap/tlab.h"
#include "vm/heap/virtual_memory.h"
#include "vm/object/object.h"

namespace newvm {

class HandlePool {
 public:
  // Sets the encoding of references, which now point here. Throws UsageError and std::bad_alloc.
  explicit HandlePool(const Reservation& heap);

  // Gives the buffer the next run of free handles, without a lock. False if the pool is full.
  bool refill(HandleBuffer& buffer);
  // Empties the buffer, and marks what was left in it as belonging to no object.
  void retire(HandleBuffer& buffer);

  // The object is alive. False if that was known.
  bool keep(Object* object, bool is_young) {
    const size_t index = index_of(object->bits());
    if (is_kept(index)) return false;
    word(index) |= bit(index);
    ++kept_;
    if (is_young) young_.push_back(object);
    return true;
  }

  // The rest is for the collectors. A collection takes back what the threads have claimed, and forgets the objects
  // that it is about to judge.
  void release_claims();
  void forget_young();
  void forget_all();
  // The reference to a copy that this young collection has made in the survivor space.
  [[nodiscard]] Object* reference_to(const Instance* copy) const;
  // For a compaction. Returns how many handles it has rewritten.
  size_t redirect(FunctionRef<Instance*(Instance*)> new_place, FunctionRef<bool(Instance*)> is_young);

  // Right only for handles that are in no thread's buffer.
  [[nodiscard]] bool is_in_use(Address handle) const;
  [[nodiscard]] bool is_left_in(const HandleBuffer& buffer, Address handle) const {
    return handle >= buffer.top && handle < buffer.block_end && !is_kept(index_of(handle));
  }
  void for_each_in_use(FunctionRef<void(Object*)> visit) const;
  [[nodiscard]] heap::SpaceBounds bounds() const;
  [[nodiscard]] size_t used() const { return kept_ + claimed_.load(std::memory_order_relaxed); }
  [[nodiscard]] size_t capacity() const { return memory_.size() / sizeof(ObjectHandle); }
  [[nodiscard]] const Reservation& memory() const { return memory_; }

 private:
  [[nodiscard]] size_t index_of(Address handle) const { return (handle - memory_.start()) / sizeof(ObjectHandle); }
  [[nodiscard]] Address handle_at(size_t index) const { return memory_.start() + index * sizeof(ObjectHandle); }
  [[nodiscard]] uint64_t& word(size_t index) const { return reinterpret_cast<uint64_t*>(bits_.start())[index / 64]; }
  static uint64_t bit(size_t index) { return uint64_t{1} << index % 64; }
  [[nodiscard]] bool is_kept(size_t index) const { return (word(index) & bit(index)) != 0; }
  // The first handle from `from` on that is kept, or that is not; `end` if there is none.
  [[nodiscard]] Address find(bool kept, Address from, Address end) const;
  [[nodiscard]] Address claimed_end() const { return std::min(next_block_.load(), memory_.end()); }

  Reservation memory_;
  Reservation bits_;
  std::atomic<Address> next_block_;  // all below it that is not kept has been claimed by a thread
  Address high_water_;               // as of the last collection
  size_t kept_ = 0;
  std::atomic<size_t> claimed_{0};
  std::vector<Object*> young_;  // the kept ones that the next young collection judges again, in the order of keeping
};

}  // namespace newvm
