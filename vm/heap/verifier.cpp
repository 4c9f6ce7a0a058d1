#include "vm/heap/verifier.h"

#include <fmt/format.h>

#include <cstdlib>
#include <cstring>

#include "vm/heap/generations.h"
#include "vm/heap/object_set.h"
#include "vm/heap/tracing.h"
#include "vm/object/class_space.h"

namespace newvm {
namespace {

class Verifier {
 public:
  std::string run() {
    for (const ContiguousSpace* space : heap_.spaces()) walk(*space);
    if (!fault_.empty()) return fault_;
    const auto check_root = [this](Object** root) {
      if (!is_valid(*root))
        fail(fmt::format("the root at {} holds {}, which is no object", fmt::ptr(root), fmt::ptr(*root)));
    };
    heap_.visit_roots(check_root);
    heap_.host.visit_weak_roots(check_root);
    for (const ContiguousSpace* space : heap_.spaces()) {
      objects_.for_each(*space, [this](Object* object) {
        for_each_reference(object, [&](int64_t offset) { check_field(object, offset); });
      });
    }
    return fault_;
  }

 private:
  void fail(std::string fault) {
    if (fault_.empty()) fault_ = std::move(fault);
  }
  [[gnu::cold]] void fail(const Object* object, std::string_view fault) {
    fail(fmt::format("the {} at {:#x} ({}) {}", object->klass()->external_name(), object->address(),
                     heap_.space_name(object->address()), fault));
  }

  void walk(const ContiguousSpace& space) {
    const bool is_old = &space == &heap_.old.space;
    for (Address at = space.bottom, top = space.top; at < top;) {
      const Object* object = Object::at(at);
      if (reinterpret_cast<Address>(object->klass()) != known_klass_) {
        known_klass_ = reinterpret_cast<Address>(object->klass());
        if (!class_space::contains(known_klass_)) return fail(fmt::format("the object at {:#x} has no klass", at));
      }
      const size_t size = is_old ? heap_.old.block_size(size_of(object)) : size_of(object);
      if (size == 0 || size > top - at) return fail(object, fmt::format("claims a size of {} bytes", size));
      if (mark_of(object).is_forwarded()) return fail(object, "is still forwarded");
      if (is_old) check_starts(object, at + size);
      objects_.add(object);
      at += size;
    }
  }

  void check_starts(const Object* object, Address end) {
    for (Address card = align_up(object->address(), CardTable::kCardSize); card < end; card += CardTable::kCardSize) {
      const bool may_be_scanned = *card_table.card_of(card) != CardTable::kClean || card + CardTable::kCardSize > end;
      if (may_be_scanned && heap_.old.starts.covering(card) != object->address()) {
        fail(object, fmt::format("cannot be found from the card at {:#x}", card));
      }
    }
  }

  [[nodiscard]] bool is_valid(const Object* object) const {
    const auto address = reinterpret_cast<Address>(object);
    return object == nullptr || (address - heap_.memory.start() < heap_.memory.size() && address % kWordSize == 0 &&
                                 objects_.contains(object));
  }

  void check_field(const Object* object, int64_t offset) {
    const Object* target = object->reference_at(offset);
    if (target == nullptr) return;
    if (!is_valid(target)) {
      fail(object, fmt::format("holds {} at offset {}, which is no object", fmt::ptr(target), offset));
    } else if (heap_.young.contains(target->address()) && !heap_.young.contains(object->address()) &&
               *card_table.card_of(object->address() + offset) == CardTable::kClean) {
      fail(object, fmt::format("points to a young object at offset {}, under a clean card", offset));
    }
  }

  Generations& heap_ = *generations;
  ObjectSet objects_{heap_.memory};
  Address known_klass_ = reinterpret_cast<Address>(filler::array_klass);
  std::string fault_;
};

}  // namespace

std::string find_heap_fault() { return Verifier().run(); }

void verify_heap(std::string_view when) {
  const std::string fault = find_heap_fault();
  if (fault.empty()) return;
  fmt::print(stderr, "newvm: the heap is corrupt {}: {}\n", when, fault);
  std::_Exit(EXIT_FAILURE);
}

void spoil_freed_memory(const heap::Layout& before) {
  constexpr int kSpoilt = 0xba;
  for (const heap::SpaceBounds& was : {before.eden, before.from, before.old}) {
    for (const ContiguousSpace* space : generations->spaces()) {
      const Address start = std::max<Address>(was.bottom, space->top);
      const Address end = std::min(was.top, space->end);
      if (start < end) std::memset(reinterpret_cast<void*>(start), kSpoilt, end - start);
    }
  }
}

}  // namespace newvm
