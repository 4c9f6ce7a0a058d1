// Compaction takes three passes over the live objects, in address order. The first writes each one's new address into
// its mark word, the second makes all references point to the new addresses, and the third moves the objects. Order is
// kept, so an object never lands on one that has yet to move.
// These are phases 2 to 4 of HotSpot's Serial full collection, MarkSweep.
#include "vm/heap/collectors/compaction.h"

#include <cstring>
#include <unordered_map>
#include <unordered_set>

#include "vm/heap/collectors/forwarding.h"
#include "vm/heap/collectors/tracing.h"
#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"

namespace newvm {
namespace {

class Compaction {
 public:
  Compaction(const ObjectSet& live, size_t allowed_dead, Moves& moves)
      : live_(live), allowed_dead_(allowed_dead), moves_(moves) {
    for (size_t i = 0; i < spaces_.size(); ++i) new_tops_[i] = spaces_[i]->bottom;
    heap_.host.for_each_locked_object([this](Object* object) { locked_.insert(object->instance()); });
  }

  void compute_addresses() {
    heap_.old.forget_holes();
    live_.for_each(heap_.old.space, [this](Instance* instance) {
      keep_dead_run_before(instance->address());
      place(instance);
    });
    keep_dead_run_before(heap_.old.space.top);
    for (size_t i = 1; i < spaces_.size(); ++i) live_.for_each(*spaces_[i], [this](Instance* each) { place(each); });
    traced_objects::follow([this](Object* /*object*/, Instance* instance) { return fate_of(instance); });
  }

  void adjust_references() {
    const auto adjust_root = [this](Object** root) { adjust(*root); };
    heap_.visit_roots(adjust_root);
    heap_.host.visit_weak_roots(adjust_root);
    for_each_live([this](Instance* instance) {
      for_each_reference(instance, [&](int64_t offset) {
        if (Object* target = instance->reference_at(offset); adjust(target))
          instance->set_reference_raw(offset, target);
      });
    });
  }

  // With handles, this is the whole of the second pass.
  void adjust_handles() {
    moves_.pointers_updated +=
        heap_.handles->redirect([this](Instance* instance) { return forwarding_.new_place(instance); },
                                [this](Instance* instance) { return heap_.young.contains(instance->address()); });
  }

  void move_objects() {
    for_each_live([this](Instance* instance) {
      Instance* moved = forwarding_.new_place(instance);
      if (moved == instance) return;
      std::memmove(&moved->field<char>(0), &instance->field<char>(0), size_of(instance));
      mark_of(moved) = prototype_of(moved->klass());
    });
    for (const auto& [instance, mark] : preserved_) mark_of(instance) = mark;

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

  // False if the reference stays as it is.
  bool adjust(Object*& reference) {
    if (reference == nullptr) return false;
    Instance* instance = reference->instance<Access::kDirect>();
    const Instance* moved = forwarding_.new_place(instance);
    if (moved == instance) return false;
    reference = Object::at(moved->address());
    ++moves_.pointers_updated;
    return true;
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
    heap_.old.leave_dead({take_old(run), run});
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

  void place(Instance* instance) {
    const size_t size = size_of(instance);
    const Address address = take(size);
    const bool preserved = must_preserve_mark(instance);
    if (address == instance->address()) {
      if (!preserved) mark_of(instance) = prototype_of(instance->klass());
      return;
    }
    if (preserved) preserved_.push_back({Instance::at(address), mark_of(instance)});
    if (target_ == 0 && heap_.young.contains(instance->address())) moves_.promoted_bytes += size;
    ++moves_.objects;
    forwarding_.forward(instance, address);
  }

  // Any other mark goes back to the klass's prototype, which forgets the age and an idle bias.
  [[nodiscard]] bool must_preserve_mark(Instance* instance) const {
    const MarkWord mark = mark_of(instance);
    if (mark.has_bias_pattern()) return mark.biased_thread() != 0 && locked_.contains(instance);
    return !mark.is_neutral() || mark.hash() != 0 || prototype_of(instance->klass()).has_bias_pattern();
  }

  // Only a preserved mark still has its age.
  [[nodiscard]] int age_at(const Instance* moved) {
    if (preserved_ages_.empty()) {
      for (const auto& [instance, mark] : preserved_) {
        preserved_ages_[instance] = (mark.is_displaced() ? *mark.displaced() : mark).age();
      }
    }
    const auto found = preserved_ages_.find(moved);
    return found != preserved_ages_.end() ? found->second : 0;
  }

  [[gnu::cold]] traced_objects::Fate fate_of(Instance* instance) {
    Instance* now = forwarding_.new_place(instance);
    if (now == instance) return {now};
    return {now, why_moved(instance->address(), now->address()), age_at(now)};
  }

  [[nodiscard]] Message why_moved(Address from, Address to) const {
    if (heap_.young.contains(to)) {
      return Message("heap:packed-young", {{"capacity", readable_size(heap_.old.space.capacity())}});
    }
    if (heap_.young.contains(from)) return Message("heap:promoted-by-compaction");
    return Message("heap:slid", {{"distance", readable_size(from - to)}});
  }

  Generations& heap_ = *generations;
  const ObjectSet& live_;
  size_t allowed_dead_;
  Moves& moves_;
  const SlidingForwarding forwarding_{heap_.memory.start()};
  const std::array<ContiguousSpace*, 4> spaces_ = heap_.spaces();
  std::array<Address, 4> new_tops_{};
  size_t target_ = 0;  // the space that is being filled
  std::unordered_set<Instance*> locked_;
  std::vector<PreservedMark> preserved_;
  std::unordered_map<const Instance*, int> preserved_ages_;  // only for a trace
};

}  // namespace

void compact(const Marking& live, size_t allowed_dead, Moves& moves, FunctionRef<void(const char*)> phase_ended) {
  Compaction compaction(live.objects(), allowed_dead, moves);
  compaction.compute_addresses();
  phase_ended("Compute new object addresses");
  if (geometry.handles) {
    compaction.adjust_handles();
  } else {
    compaction.adjust_references();
  }
  phase_ended("Adjust pointers");
  compaction.move_objects();
  phase_ended("Move objects");
}

void sweep_old(const Marking& live) {
  OldGeneration& old = generations->old;
  old.forget_holes();
  Address live_end = old.space.bottom;
  live.objects().for_each(old.space, [&](Instance* instance) {
    card_table.clean(live_end, instance->address());
    old.make_hole(live_end, instance->address());
    live_end = instance->address() + old.block_size(size_of(instance));
  });
  card_table.clean(live_end, align_up(old.space.top, CardTable::kCardSize));
  old.space.set_top(live_end);
}

}  // namespace newvm
