// When the old space cannot take an object, the young collection cannot be undone. It is finished with that object
// forwarded to itself; then the marks are put right, and a compaction follows.
#pragma once

#include <vector>

#include "vm/heap/collectors/forwarding.h"
#include "vm/heap/space.h"

namespace newvm {

class PromotionFailure {
 public:
  [[nodiscard]] bool has_happened() const { return happened_; }
  // HotSpot 25 sets one bit, which loses nothing. Before that the mark took the object's own address.
  [[nodiscard]] bool is_self_forwarded(MarkWord mark) const { return (mark.bits & self_bit_) != 0; }

  void leave_in_place(Instance* instance) {
    happened_ = true;
    MarkWord& mark = mark_of(instance);
    if (self_bit_ != 0) {
      mark.bits |= self_bit_;
      return;
    }
    if (mark != prototype_of(instance->klass())) preserved_.push_back({instance, mark});
    forward_to_copy(instance, instance);
  }

  // Makes the spaces walkable again. What has been copied out of them stays as garbage.
  void restore_marks(const ContiguousSpace& eden, const ContiguousSpace& from) const {
    for (const ContiguousSpace* space : {&eden, &from}) {
      for (Address at = space->bottom; at < space->top; at += size_of(Instance::at(at))) {
        MarkWord& mark = mark_of(Instance::at(at));
        if (mark.is_forwarded()) mark = prototype_of(Instance::at(mark.pointer())->klass());
        mark.bits &= ~self_bit_;
      }
    }
    for (const auto& [instance, mark] : preserved_) mark_of(instance) = mark;
  }

 private:
  const uint64_t self_bit_ = hotspot.has_self_forwarded_bit ? MarkWord::kSelfForwarded : 0;
  std::vector<PreservedMark> preserved_;
  bool happened_ = false;
};

}  // namespace newvm
