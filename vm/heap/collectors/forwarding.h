// A collector notes where an object goes in the object's own mark word, with the tag 11. What the mark held must then
// be found elsewhere: in the copy, in the klass's prototype, or on a list of preserved marks.
// HotSpot calls such a mark a forwarding pointer.
#pragma once

#include "vm/object/klass.h"

namespace newvm {

// The mark word without the ordering that running threads need.
[[gnu::always_inline]] inline MarkWord& mark_of(const Instance* instance) {
  return instance->field<MarkWord>(Geometry::kMarkOffset);
}

inline MarkWord prototype_of(const Klass* klass) { return klass->prototype_header.load(std::memory_order_relaxed); }

struct PreservedMark {
  Instance* instance;
  MarkWord mark;
};

// In a young collection the copy exists already, so the whole mark can go, a compact header's klass included.
[[gnu::always_inline]] inline void forward_to_copy(Instance* instance, const Instance* copy) {
  mark_of(instance) = {copy->address() | MarkWord::kForwarded};
}

// In a compaction it does not. HotSpot 25 leaves the klass's bits alone, and fits the target under them by counting it
// in words from the heap's start.
class SlidingForwarding {
 public:
  explicit SlidingForwarding(Address heap_start) : base_(hotspot.forwards_by_offset ? heap_start : 0) {}

  void forward(Instance* instance, Address to) const {
    MarkWord& mark = mark_of(instance);
    mark = {(mark.bits & kept_) | (to - base_) >> shift_ | MarkWord::kForwarded};
  }
  // Its own place if it stays.
  [[nodiscard]] Instance* new_place(Instance* instance) const {
    const MarkWord mark = mark_of(instance);
    return mark.is_forwarded() ? Instance::at(base_ + ((mark.pointer() & ~kept_) << shift_)) : instance;
  }

 private:
  const Address base_;
  const int shift_ = hotspot.forwards_by_offset ? 1 : 0;  // from bytes to words, and up past the tag
  const uint64_t kept_ = geometry.compact_headers ? MarkWord::kKlassMask : 0;
};

}  // namespace newvm
