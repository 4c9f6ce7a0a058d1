// One bit for each word of the heap. Its members are visited in address order, without a look at what lies between.
#pragma once

#include <bit>

#include "vm/heap/space.h"
#include "vm/heap/virtual_memory.h"

namespace newvm {

class ObjectSet {
 public:
  explicit ObjectSet(const Reservation& heap)
      : start_(heap.start()), bits_(Reservation::table(heap.size() / kSpan * sizeof(uint64_t))) {}

  [[nodiscard]] bool contains(const Instance* object) const { return (word(object->address()) & bit(object)) != 0; }
  // False if it was there already.
  bool add(const Instance* object) {
    if (contains(object)) return false;
    word(object->address()) |= bit(object);
    return true;
  }

  template <typename Visit>
  void for_each(const ContiguousSpace& space, Visit visit) const {
    for (Address at = space.bottom, top = space.top; at < top; at += kSpan) {
      for (uint64_t bits = word(at); bits != 0; bits &= bits - 1) {
        visit(Instance::at(at + std::countr_zero(bits) * kWordSize));
      }
    }
  }

 private:
  static constexpr size_t kSpan = 64 * kWordSize;  // of one word of bits

  [[nodiscard]] uint64_t& word(Address address) const {
    return reinterpret_cast<uint64_t*>(bits_.start())[(address - start_) / kSpan];
  }
  static uint64_t bit(const Instance* object) { return uint64_t{1} << (object->address() / kWordSize % 64); }

  Address start_;
  Reservation bits_;
};

}  // namespace newvm
