// The young collection, by Cheney's method. Whatever a root or a dirty card points to is copied, to the to-space or the
// old space, and its old mark word is overwritten with the new address. The copies are then scanned in turn, which
// copies more, until the scan catches up. The copies are the queue, so there is no recursion and no stack.
//
// Dead objects are never looked at: the cost follows what is alive, and that is why short-lived objects are cheap.
#include "vm/heap/young_collector.h"

#include <fmt/format.h>

#include <cstring>
#include <type_traits>

#include "vm/heap/generations.h"
#include "vm/heap/references.h"
#include "vm/heap/traced_objects.h"
#include "vm/heap/tracing.h"

namespace newvm {
namespace {

// No object is under 16 bytes, and most are so small that a call of memcpy costs more than two overlapping moves.
[[gnu::always_inline]] inline void copy_object(const Object* object, Address to, size_t size) {
  const char* source = &object->field<char>(0);
  char* target = reinterpret_cast<char*>(to);
  if (size <= 32) {
    std::memcpy(target, source, 16);
    std::memcpy(target + size - 16, source + size - 16, 16);
  } else if (size <= 64) {
    std::memcpy(target, source, 32);
    std::memcpy(target + size - 32, source + size - 32, 32);
  } else {
    std::memcpy(target, source, size);
  }
}

// While an object is locked, its age is in the lock record or monitor.
[[gnu::always_inline]] inline MarkWord& aged_mark(MarkWord& mark) {
  if (mark.is_displaced()) [[unlikely]] {
    return *mark.displaced();
  }
  return mark;
}

// `Stored` is a reference as fields hold it: uint32_t or Address.
template <typename Stored>
class YoungCollector final : public Tracer {
 public:
  explicit YoungCollector(bool promote_all)
      : threshold_(promote_all ? 0 : young_.tenuring_threshold()), promote_all_(promote_all) {}

  std::optional<AgeTable> collect() {
    const Address old_top = old_scan_;
    const auto update_root = [this](Object** root) {
      if (young_.contains(reinterpret_cast<Address>(*root))) *root = evacuate(*root);
    };
    generations->host.visit_young_roots(update_root);
    update_root(&generations->pending_references);
    card_table.take_dirty_runs(old_.space.bottom, old_top, [this](Address from, Address to) { scan_cards(from, to); });
    scan_copies();
    references_.process(*this);
    generations->host.visit_young_weak_roots([this](Object** root) { update_weak_root(root); });
    traced_objects::follow([this](Object* object) { return fate_of(object); });

    young_.to().set_top(to_top_);
    if (failed_) {
      restore_marks();
    } else {
      young_.eden.set_top(young_.eden.bottom);
      young_.from().set_top(young_.from().bottom);
    }
    young_.swap_survivors();
    return failed_ ? std::nullopt : std::optional(ages_);
  }

  Object* survivor(Object* object) override {
    if (!young_.contains(object->address()) || is_copy(object)) return object;
    return mark_of(object).is_forwarded() ? Object::at(mark_of(object).pointer()) : nullptr;
  }

  Object* revive(Object* object) override {
    Object* copy = evacuate(object);
    scan_copies();
    return copy;
  }

 private:
  static constexpr bool kNarrow = std::is_same_v<Stored, uint32_t>;

  [[nodiscard]] Object* decode(Stored stored) const {
    return Object::at(kNarrow ? base_ + (Address{stored} << shift_) : stored);
  }
  [[nodiscard]] Stored encode(Address address) const {
    return static_cast<Stored>(kNarrow ? (address - base_) >> shift_ : address);
  }
  // One comparison, without decoding, rules out both null and the old.
  [[nodiscard]] bool is_young(Stored stored) const { return static_cast<Stored>(stored - young_start_) < young_span_; }
  [[nodiscard]] bool is_copy(const Object* object) const { return object->address() - to_bottom_ < to_capacity_; }

  [[gnu::always_inline]] Object* evacuate(Object* object) {
    MarkWord mark = mark_of(object);
    if (mark.is_forwarded()) return Object::at(mark.pointer());
    // A field can be seen twice: an object may reach into two runs of dirty cards, or be promoted into one.
    if (is_copy(object)) [[unlikely]] {
      return object;
    }
    const size_t size = size_of(object);
    MarkWord& aged = aged_mark(mark);
    const Address copy = to_top_;
    if (aged.age() >= threshold_ || copy + size > to_bottom_ + to_capacity_) return promote(object, size);

    to_top_ = copy + size;
    const int age = std::min(aged.age() + 1, MarkWord::kMaxAge);
    aged = aged.with_age(age);
    ages_[age] += size;
    copy_object(object, copy, size);
    mark_of(Object::at(copy)) = mark;
    forward(object, copy);
    return Object::at(copy);
  }

  Object* promote(Object* object, size_t size) {
    Address copy = old_.allocate(size).start;
    if (copy == 0) copy = old_.grow_and_allocate(size).start;
    if (copy == 0) return leave_in_place(object);
    copy_object(object, copy, size);
    forward(object, copy);
    if (old_.has_free_lists() && has_references(*object->klass())) scattered_.push_back(Object::at(copy));
    return Object::at(copy);
  }

  // Promotion failure. The collection cannot be undone, so it is finished with this object forwarded to itself.
  [[gnu::cold]] Object* leave_in_place(Object* object) {
    failed_ = true;
    const MarkWord mark = mark_of(object);
    if (mark != object->klass()->prototype_header.load()) preserved_.push_back({object, mark});
    forward(object, object->address());
    if (has_references(*object->klass())) scattered_.push_back(object);
    return object;
  }

  void restore_marks() {
    for (const ContiguousSpace* space : {&young_.eden, &young_.from()}) {
      for (Address at = space->bottom; at < space->top; at += size_of(Object::at(at))) {
        if (mark_of(Object::at(at)).is_forwarded()) reset_mark(Object::at(at));
      }
    }
    for (const auto& [object, mark] : preserved_) mark_of(object) = mark;
  }

  // A field of an old object that still points to a young one needs its card for the next collection.
  template <bool kInOld>
  [[gnu::always_inline]] void update(Address field) {
    Stored& stored = *reinterpret_cast<Stored*>(field);
    if (!is_young(stored)) return;
    const Stored moved = encode(evacuate(decode(stored))->address());
    stored = moved;
    if (kInOld && is_young(moved)) card_table.mark(field);
  }

  // Returns the object's size. Only a Reference that stays young is discovered; an old one keeps its referent alive.
  template <bool kInOld>
  [[gnu::always_inline]] size_t scan(Object* object) {
    const Klass& klass = *object->klass();
    const size_t size = size_of(object);
    for_each_strong_reference(
        object, klass, sizeof(Stored), [&](int64_t offset) __attribute__((always_inline)) {
          update<kInOld>(object->address() + offset);
        });
    if (klass.kind == KlassKind::kReference) [[unlikely]] {
      if (kInOld || !references_.discover(object, *this))
        update<kInOld>(object->address() + collector_offsets.referent);
    }
    return size;
  }

  void scan_cards(Address start, Address end) {
    for (Address at = old_.starts.covering(start); at < end;) {
      Object* object = Object::at(at);
      const Address next = at + old_.block_size(size_of(object));
      if (object->klass()->kind == KlassKind::kObjectArray) {
        // Of a large array, only the part under the cards.
        const Address elements = at + geometry.array_base();
        const Address last = std::min(end, elements + object->length() * sizeof(Stored));
        for (Address field = std::max(start, elements); field < last; field += sizeof(Stored)) update<true>(field);
      } else {
        scan<true>(object);
      }
      at = next;
    }
  }

  void scan_copies() {
    do {
      Address at = to_scan_;
      while (at < to_top_) at += scan<false>(Object::at(at));
      to_scan_ = at;
      while (!old_.has_free_lists() && old_scan_ < old_.space.top) old_scan_ += scan<true>(Object::at(old_scan_));
      while (!scattered_.empty()) {
        Object* object = scattered_.back();
        scattered_.pop_back();
        scan<true>(object);
      }
    } while (to_scan_ < to_top_ || (!old_.has_free_lists() && old_scan_ < old_.space.top));
  }

  [[gnu::cold]] traced_objects::Fate fate_of(Object* object) {
    Object* now = survivor(object);
    if (now == object) return {now, ""};
    if (now == nullptr) return {now, "no root and no old object leads to it, so the young collection left it behind"};
    const int age = aged_mark(mark_of(now)).age();
    if (is_copy(now))
      return {now, fmt::format("it survived below the threshold {}, and its age is now {}", threshold_, age)};
    if (promote_all_) return {now, "a full collection promotes every young object, whatever its age"};
    if (age >= threshold_) {
      return {now, fmt::format("age {} reached the threshold {}, {}", age, threshold_, young_.explain_threshold())};
    }
    return {now,
            fmt::format("promoted early, at age {}: its {} did not fit the survivor space, which has {} of {} left",
                        age, readable_size(size_of(now)), readable_size(to_bottom_ + to_capacity_ - to_top_),
                        readable_size(to_capacity_))};
  }

  YoungGeneration& young_ = generations->young;
  OldGeneration& old_ = generations->old;
  const Address base_ = geometry.oop_base;
  const int shift_ = geometry.oop_shift;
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
  std::vector<Object*> scattered_;  // likewise, but in free chunks or left in place

  AgeTable ages_{};
  ReferenceProcessor references_{false};
  std::vector<PreservedMark> preserved_;
  bool failed_ = false;
};

}  // namespace

std::optional<AgeTable> evacuate_young(bool promote_all) {
  return geometry.compressed_oops ? YoungCollector<uint32_t>(promote_all).collect()
                                  : YoungCollector<Address>(promote_all).collect();
}

}  // namespace newvm
