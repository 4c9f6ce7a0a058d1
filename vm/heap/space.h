// A range that is filled from the bottom by bumping a pointer.
#pragma once

#include <atomic>

#include "vm/object/klass.h"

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

}  // namespace newvm
