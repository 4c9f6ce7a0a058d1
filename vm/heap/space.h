// A range that is filled from the bottom by bumping a pointer.
#pragma once

#include <atomic>

#include "vm/object/header.h"

namespace newvm {

struct ContiguousSpace {
  Address bottom = 0;
  std::atomic<Address> top{0};  // eden's is raced for
  Address end = 0;

  void reset(Address start, size_t size) {
    top = bottom = start;
    end = start + size;
  }
  void set_top(Address address) { top.store(address, std::memory_order_relaxed); }

  [[nodiscard]] size_t capacity() const { return end - bottom; }
  [[nodiscard]] size_t used() const { return top - bottom; }
  [[nodiscard]] size_t free() const { return end - top; }
  [[nodiscard]] bool is_empty() const { return top == bottom; }
  [[nodiscard]] bool contains(Address address) const { return address - bottom < capacity(); }

  // For a caller that has the space to itself. 0 if it does not fit.
  Address allocate(size_t size) {
    const Address object = top.load(std::memory_order_relaxed);
    if (size > end - object) return 0;
    set_top(object + size);
    return object;
  }
};

// Spaces are walked object by object, and a hole has no size to step over. So it is made to look like a dead object.
namespace filler {

inline Klass* object_klass = nullptr;
inline Klass* array_klass = nullptr;  // int[]

constexpr size_t kLargest = 4 * kGB;

// `size` is aligned, and between the smallest object's and kLargest.
inline void fill(Address start, size_t size) {
  const auto base = static_cast<size_t>(geometry.array_base(BasicType::kInt));
  const Klass& klass = size < base ? *object_klass : *array_klass;
  const auto length = static_cast<int32_t>((size - base) / 4);
  for_each_header_store(klass.is_array(), [&](HeaderStore store) {
    Instance::at(start)->store_bits(store.offset, store.width, header_value(store.word, klass, length));
  });
}

// How much of a hole of any size the next filler takes.
inline size_t next_piece(size_t hole) { return hole > kLargest ? kLargest / 2 : hole; }

}  // namespace filler
}  // namespace newvm
