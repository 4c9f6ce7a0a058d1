// Compaction takes three passes over the live objects, in address order. The first writes each one's new address into
// its mark word, the second makes all references point to the new addresses, and the third moves the objects. Order is
// kept, so an object never lands on one that has yet to move.
#include "vm/heap/compaction.h"

#include <fmt/format.h>

#include <cstring>
#include <unordered_set>

#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"
#include "vm/heap/tracing.h"

namespace newvm {
namespace {

Object* new_address_of(Object* object) {
  return object != nullptr && mark_of(object).is_forwarded() ? Object::at(mark_of(object).pointer()) : object;
}

class Compaction {
 public:
  Compaction(const ObjectSet& live, size_t allowed_dead) : live_(live), allowed_dead_(allowed_dead) {
    for (size_t i = 0; i < spaces_.size(); ++i) new_tops_[i] = spaces_[i]->bottom;
    heap_.host.for_each_locked_object([this](Object* object) { locked_.insert(object); });
  }

  void compute_addresses() {
    heap_.old.forget_holes();
    live_.for_each(heap_.old.space, [this](Object* object) {
      keep_dead_run_before(object->address());
      place(object);
    });
    keep_dead_run_before(heap_.old.space.top);
    for (size_t i = 1; i < spaces_.size(); ++i) live_.for_each(*spaces_[i], [this](Object* object) { place(object); });
    traced_objects::follow([this](Object* object) { return fate_of(object); });
  }

  void adjust_references() {
    const auto adjust_root = [](Object** root) { *root = new_address_of(*root); };
    heap_.visit_roots(adjust_root);
    heap_.host.visit_weak_roots(adjust_root);
    for_each_live([](Object* object) {
      for_each_reference(object, [object](int64_t offset) {
        Object* target = object->reference_at(offset);
        if (Object* moved = new_address_of(target); moved != target) object->set_reference_raw(offset, moved);
      });
    });
  }

  void move_objects() {
    for_each_live([](Object* object) {
      Object* moved = new_address_of(object);
      if (moved == object) return;
      std::memmove(&moved->field<char>(0), &object->field<char>(0), size_of(object));
      reset_mark(moved);
    });
    for (const auto& [object, mark] : preserved_) mark_of(object) = mark;

    const ContiguousSpace& old = heap_.old.space;
    card_table.clean(old.bottom, align_up(old.top, CardTable::kCardSize));
    for (size_t i = 0; i < spaces_.size(); ++i) spaces_[i]->set_top(new_tops_[i]);
    // Which old objects point to those that stayed young is not known, so the next young collection looks at them all.
    if (target_ > 0) card_table.mark_range(old.bottom, old.used());
  }

 private:
  template <typename Visit>
  void for_each_live(Visit visit) {
    for (const ContiguousSpace* space : spaces_) live_.for_each(*space, visit);
  }

  // Only while nothing has had to move.
  void keep_dead_run_before(Address end) {
    const size_t run = end - new_tops_[0];
    if (run == 0 || allowed_dead_ == 0) return;
    if (run > std::min(allowed_dead_, filler::kLargest)) {
      allowed_dead_ = 0;
      return;
    }
    allowed_dead_ -= run;
    filler::fill(new_tops_[0], run);
    take_old(run);
  }

  Address take_old(size_t size) {
    heap_.old.starts.record(new_tops_[0], new_tops_[0], new_tops_[0] + size);
    return std::exchange(new_tops_[0], new_tops_[0] + size);
  }

  // From the first object that does not fit a space, all go to the next.
  Address take(size_t size) {
    const size_t block = heap_.old.block_size(size);
    if (target_ == 0 && new_tops_[0] + block <= spaces_[0]->end) return take_old(block);
    while (target_ == 0 || new_tops_[target_] + size > spaces_[target_]->end) ++target_;
    return std::exchange(new_tops_[target_], new_tops_[target_] + size);
  }

  void place(Object* object) {
    const Address address = take(size_of(object));
    const bool preserved = must_preserve_mark(object);
    if (address == object->address()) {
      if (!preserved) reset_mark(object);
      return;
    }
    if (preserved) preserved_.push_back({Object::at(address), mark_of(object)});
    forward(object, address);
  }

  // Any other mark goes back to the klass's prototype, which forgets the age and an idle bias.
  [[nodiscard]] bool must_preserve_mark(Object* object) const {
    const MarkWord mark = mark_of(object);
    if (mark.has_bias_pattern()) return mark.biased_thread() != 0 && locked_.contains(object);
    return mark.is_displaced() || mark.hash() != 0 ||
           object->klass()->prototype_header.load(std::memory_order_relaxed).has_bias_pattern();
  }

  [[gnu::cold]] traced_objects::Fate fate_of(Object* object) const {
    Object* now = new_address_of(object);
    if (now == object) return {now, ""};
    if (heap_.young.contains(now->address())) {
      return {now, fmt::format("the full collection packed it in the young generation, for the old space's {} are full",
                               readable_size(heap_.old.space.capacity()))};
    }
    if (heap_.young.contains(object->address())) {
      return {now, "a full collection promotes every young object that fits, whatever its age"};
    }
    return {now, fmt::format("compaction slid it down over {} of garbage",
                             readable_size(object->address() - now->address()))};
  }

  Generations& heap_ = *generations;
  const ObjectSet& live_;
  size_t allowed_dead_;
  const std::array<ContiguousSpace*, 4> spaces_ = heap_.spaces();
  std::array<Address, 4> new_tops_{};
  size_t target_ = 0;  // the space that is being filled
  std::unordered_set<Object*> locked_;
  std::vector<PreservedMark> preserved_;
};

}  // namespace

void compact(const Marking& live, size_t allowed_dead, FunctionRef<void(const char*)> phase_ended) {
  Compaction compaction(live.objects(), allowed_dead);
  compaction.compute_addresses();
  phase_ended("Compute new object addresses");
  compaction.adjust_references();
  phase_ended("Adjust pointers");
  compaction.move_objects();
  phase_ended("Move objects");
}

void sweep_old(const Marking& live) {
  OldGeneration& old = generations->old;
  old.forget_holes();
  Address live_end = old.space.bottom;
  live.objects().for_each(old.space, [&](Object* object) {
    card_table.clean(live_end, object->address());
    old.make_hole(live_end, object->address());
    live_end = object->address() + old.block_size(size_of(object));
  });
  card_table.clean(live_end, align_up(old.space.top, CardTable::kCardSize));
  old.space.set_top(live_end);
}

}  // namespace newvm
