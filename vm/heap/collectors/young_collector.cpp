// The young collection, by Cheney's method; HotSpot's DefNew. Whatever a root or a dirty card points to is copied, to
// the to-space or the old space, and its old mark word is overwritten with the new address. The copies are then scanned
// in turn, which copies more, until the scan catches up. The copies are the queue, so there is no recursion or stack.
//
// Dead objects are never looked at: the cost follows what is alive, and that is why short-lived objects are cheap.
#include "vm/heap/collectors/young_collector.h"

#include <cstring>
#include <type_traits>

#include "vm/heap/collectors/promotion_failure.h"
#include "vm/heap/collectors/references.h"
#include "vm/heap/collectors/tracing.h"
#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"

namespace newvm {
namespace {

// Most objects are so small that a call of memcpy costs more than two overlapping moves.
template <Access kAccess>
[[gnu::always_inline]] inline Instance* copy_instance(const Instance* instance, Address to, size_t size) {
  const char* source = &instance->field<char>(0);
  char* target = reinterpret_cast<char*>(to);
  if (has_compact_header<kAccess>() && size == kWordSize) {
    std::memcpy(target, source, kWordSize);
  } else if (size <= 32) {
    std::memcpy(target, source, 16);
    std::memcpy(target + size - 16, source + size - 16, 16);
  } else if (size <= 64) {
    std::memcpy(target, source, 32);
    std::memcpy(target + size - 32, source + size - 32, 32);
  } else {
    std::memcpy(target, source, size);
  }
  return Instance::at(to);
}

// While an object is locked, its age may be in the lock record or monitor.
[[gnu::always_inline]] inline MarkWord& aged_mark(MarkWord& mark) {
  if (mark.is_displaced()) [[unlikely]] {
    return *mark.displaced();
  }
  return mark;
}

// `Stored` is a reference as fields hold it: uint32_t or Address.
template <typename Stored, Access kAccess>
class YoungCollector final : public Tracer {
 public:
  YoungCollector(bool promote_all, const Moves& moves)
      : Tracer(moves), threshold_(promote_all ? 0 : young_.tenuring_threshold()), promote_all_(promote_all) {}

  std::optional<AgeTable> collect() {
    const Address old_top = old_scan_;
    if constexpr (kHandles) handles_->forget_young();
    const auto update_root = [this](Object** root) {
      if (*root != nullptr && is_young(*root)) redirect(*root, keep_alive(*root));
    };
    generations->host.visit_young_roots(update_root);
    update_root(&generations->pending_references);
    card_table.take_dirty_runs(old_.space.bottom, old_top, [this](Address from, Address to) { scan_cards(from, to); });
    scan_copies();
    references_.process(*this);
    generations->host.visit_young_weak_roots([this](Object** root) { update_weak_root(root); });
    traced_objects::follow([this](Object* object, Instance* was) { return fate_of(object, was); });

    young_.to().set_top(to_top_);
    if (failure_.has_happened()) {
      failure_.restore_marks(young_.eden, young_.from());
    } else {
      young_.eden.set_top(young_.eden.bottom);
      young_.from().set_top(young_.from().bottom);
    }
    young_.swap_survivors();
    return failure_.has_happened() ? std::nullopt : std::optional(ages_);
  }

  Object* survivor(Object* object) override {
    const Instance* instance = object->instance<kAccess>();
    if (!is_young(object) || is_copy(instance)) return object;
    const MarkWord mark = mark_of(instance);
    if (mark.is_forwarded()) return kHandles ? object : Object::at(mark.pointer());
    return failure_.is_self_forwarded(mark) ? object : nullptr;
  }

  Object* revive(Object* object) override {
    if (is_young(object)) object = keep_alive(object);
    scan_copies();
    return object;
  }

 private:
  static constexpr bool kNarrow = std::is_same_v<Stored, uint32_t>;
  static constexpr bool kHandles = kAccess == Access::kHandles;

  [[nodiscard]] Object* decode(Stored stored) const {
    return kNarrow ? geometry_.decode(static_cast<NarrowOop>(stored)) : Object::at(stored);
  }
  [[nodiscard]] Stored encode(Address bits) const {
    return kNarrow ? static_cast<Stored>(geometry_.encode(Object::at(bits))) : static_cast<Stored>(bits);
  }
  [[nodiscard]] bool is_young(const Object* object) const {
    return young_.contains(object->instance<kAccess>()->address());
  }
  // With direct pointers one comparison, without decoding, rules out both null and the old.
  [[nodiscard]] bool is_young(Stored stored) const {
    if constexpr (kHandles) return stored != 0 && is_young(decode(stored));
    return static_cast<Stored>(stored - young_start_) < young_span_;
  }
  [[nodiscard]] bool is_copy(const Instance* instance) const { return instance->address() - to_bottom_ < to_capacity_; }

  // Returns what the reference to a young object must now be.
  [[gnu::always_inline]] Object* keep_alive(Object* object) {
    Instance* instance = object->instance<kAccess>();
    Instance* copy = evacuate(instance);
    if constexpr (!kHandles) return Object::at(copy->address());
    if (handles_->keep(object, is_copy(copy)) && copy != instance) {
      object->handle().instance = copy;
      ++moves.pointers_updated;
    }
    return object;
  }

  [[gnu::always_inline]] Instance* evacuate(Instance* instance) {
    MarkWord mark = mark_of(instance);
    if (mark.is_forwarded()) return Instance::at(mark.pointer());
    // A field can be seen twice: an object may reach into two runs of dirty cards, or be promoted into one.
    if (is_copy(instance) || failure_.is_self_forwarded(mark)) [[unlikely]] {
      return instance;
    }
    const Klass& klass = *instance->klass<kAccess>();
    const size_t size = size_of(instance, klass);
    MarkWord& aged = aged_mark(mark);
    if (aged.age() >= threshold_ || to_top_ + size > to_bottom_ + to_capacity_) return promote(instance, klass, size);

    const int age = std::min(aged.age() + 1, MarkWord::kMaxAge);
    aged = aged.with_age(age);
    ages_[age] += size;
    Instance* copy = move(instance, std::exchange(to_top_, to_top_ + size), size);
    mark_of(copy) = mark;
    return copy;
  }

  // A handle is about to say where the copy is, so then the mark need not.
  [[gnu::always_inline]] Instance* move(Instance* instance, Address to, size_t size) {
    Instance* copy = copy_instance<kAccess>(instance, to, size);
    if constexpr (!kHandles) forward_to_copy(instance, copy);
    ++moves.objects;
    return copy;
  }

  Instance* promote(Instance* instance, const Klass& klass, size_t size) {
    Address to = old_.allocate(size).start;
    if (to == 0) to = old_.grow_and_allocate(size).start;
    if (to != 0) [[likely]] {
      instance = move(instance, to, size);
      moves.promoted_bytes += size;
    } else {
      failure_.leave_in_place(instance);
    }
    if ((to == 0 || old_.has_free_lists()) && has_references(klass)) scattered_.push_back(instance);
    return instance;
  }

  // A field of an old object that still points to a young one needs its card for the next collection.
  template <bool kInOld>
  [[gnu::always_inline]] void update(Address field) {
    Stored& stored = *reinterpret_cast<Stored*>(field);
    if (!is_young(stored)) return;
    const Object* object = keep_alive(decode(stored));
    if constexpr (!kHandles) {
      const Stored moved = encode(object->bits());
      moves.pointers_updated += std::exchange(stored, moved) != moved;
    }
    if (kInOld && is_young(object)) card_table.mark(field);
  }

  // Returns the object's size.
  template <bool kInOld>
  [[gnu::always_inline]] size_t scan(Instance* instance) {
    const Klass& klass = *instance->klass<kAccess>();
    const size_t size = size_of(instance, klass);
    for_each_strong_reference(
        instance, klass, sizeof(Stored), [&](int64_t offset) __attribute__((always_inline)) {
          update<kInOld>(instance->address() + offset);
        });
    if (klass.kind == KlassKind::kReference) [[unlikely]] {
      if (!defer_referent(instance, kInOld)) update<kInOld>(instance->address() + collector_offsets.referent);
    }
    return size;
  }

  // Only a Reference that stays young is discovered; an old one keeps its referent alive.
  bool defer_referent(Instance* reference, bool is_old) {
    if (is_old) return !promote_all_ && references_.keep_for_old(reference, *this);
    return references_.discover(kHandles ? handles_->reference_to(reference) : Object::at(reference->address()), *this);
  }

  void scan_cards(Address start, Address end) {
    for (Address at = old_.starts.covering(start); at < end;) {
      Instance* instance = Instance::at(at);
      const Klass& klass = *instance->klass<kAccess>();
      const Address next = at + old_.block_size(size_of(instance, klass));
      if (klass.kind == KlassKind::kObjectArray) {
        // Of a large array, only the part under the cards.
        const Address elements = at + klass.array_base();
        const Address last = std::min(end, elements + instance->length() * sizeof(Stored));
        for (Address field = std::max(start, elements); field < last; field += sizeof(Stored)) update<true>(field);
      } else {
        scan<true>(instance);
      }
      at = next;
    }
  }

  void scan_copies() {
    do {
      Address at = to_scan_;
      while (at < to_top_) at += scan<false>(Instance::at(at));
      to_scan_ = at;
      while (!old_.has_free_lists() && old_scan_ < old_.space.top) old_scan_ += scan<true>(Instance::at(old_scan_));
      while (!scattered_.empty()) {
        Instance* instance = scattered_.back();
        scattered_.pop_back();
        scan<true>(instance);
      }
    } while (to_scan_ < to_top_ || (!old_.has_free_lists() && old_scan_ < old_.space.top));
  }

  [[gnu::cold]] traced_objects::Fate fate_of(Object* object, Instance* was) {
    object = survivor(object);
    if (object == nullptr) return {nullptr, Message("heap:died-young")};
    Instance* now = object->instance<kAccess>();
    if (now == was) return {now};
    const int age = aged_mark(mark_of(now)).age();
    return {now, why_moved(now, age), age};
  }

  [[nodiscard]] Message why_moved(const Instance* now, int age) const {
    if (is_copy(now)) return Message("heap:survived", {{"threshold", threshold_}, {"age", age}});
    if (promote_all_) return Message("heap:promoted-by-sweep");
    if (age >= threshold_) return young_.why_old_enough(age);
    const size_t size = size_of(now), left = to_bottom_ + to_capacity_ - to_top_;
    return Message("heap:promoted-early", {{"age", age},
                                           {"size", readable_size(size, left)},
                                           {"left", readable_size(left, size)},
                                           {"capacity", readable_size(to_capacity_)}});
  }

  YoungGeneration& young_ = generations->young;
  OldGeneration& old_ = generations->old;
  HandlePool* const handles_ = generations->handles.get();
  const Geometry geometry_ = geometry;  // a copy, which lies beside the rest
  const Stored young_start_ = encode(young_.start());
  const Stored young_span_ = encode(young_.reserved_end()) - young_start_;
  const Address to_bottom_ = young_.to().bottom;
  const size_t to_capacity_ = young_.to().capacity();
  const int threshold_;
  const bool promote_all_;

  // What lies between a scan pointer and its space's top has been copied and not yet scanned.
  Address to_top_ = to_bottom_;
  Address to_scan_ = to_bottom_;
  Address old_scan_ = old_.space.top;
  std::vector<Instance*> scattered_;  // likewise, but in free chunks or left in place

  AgeTable ages_{};
  ReferenceProcessor references_{false};
  PromotionFailure failure_;
};

template <typename Stored, Access kAccess>
std::optional<AgeTable> run_young_collector(bool promote_all, Moves& moves) {
  YoungCollector<Stored, kAccess> collector(promote_all, moves);
  const std::optional<AgeTable> ages = collector.collect();
  moves = collector.moves;
  return ages;
}

}  // namespace

std::optional<AgeTable> evacuate_young(bool promote_all, Moves& moves) {
  return with_access([&]<Access kAccess>() {
    return geometry.compressed_oops ? run_young_collector<uint32_t, kAccess>(promote_all, moves)
                                    : run_young_collector<Address, kAccess>(promote_all, moves);
  });
}

}  // namespace newvm
