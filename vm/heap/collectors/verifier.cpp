#include "vm/heap/collectors/verifier.h"

#include <cstdlib>
#include <cstring>
#include <optional>

#include "vm/base/errors.h"
#include "vm/heap/collectors/object_set.h"
#include "vm/heap/collectors/tracing.h"
#include "vm/heap/generations.h"
#include "vm/object/class_space.h"

namespace newvm {
namespace {

class Verifier {
 public:
  Message run() {
    for (const ContiguousSpace* space : heap_.spaces()) walk(*space);
    if (!fault_.empty()) return fault_;
    const auto check_root = [this](Object** root) {
      if (!is_valid(*root)) fail(Message("heap:fault-root", {{"root", hex(root)}, {"value", hex(*root)}}));
    };
    heap_.visit_roots(check_root);
    heap_.host.visit_weak_roots(check_root);
    for (const ContiguousSpace* space : heap_.spaces()) {
      objects_.for_each(*space, [this](const Instance* object) {
        for_each_reference(object, [&](int64_t offset) { check_field(object, offset); });
      });
    }
    return fault_;
  }

 private:
  void fail(Message fault) {
    if (fault_.empty()) fault_ = std::move(fault);
  }
  [[gnu::cold]] void fail(const Instance* object, std::string_view code, std::initializer_list<Fact> facts = {}) {
    Message fault(code, facts);
    fault.facts.emplace_back("class", object->klass()->external_name());
    fault.facts.emplace_back("address", hex(object));
    fault.facts.emplace_back("space", heap_.space_name(object->address()));
    fail(std::move(fault));
  }
  static Hex hex(const void* pointer) { return {reinterpret_cast<Address>(pointer)}; }

  void walk(const ContiguousSpace& space) {
    const bool is_old = &space == &heap_.old.space;
    for (Address at = space.bottom, top = space.top; at < top;) {
      const Instance* object = Instance::at(at);
      if (reinterpret_cast<Address>(object->klass()) != known_klass_) {
        known_klass_ = reinterpret_cast<Address>(object->klass());
        if (!class_space::contains(*known_klass_)) return fail(Message("heap:fault-klass", {{"address", Hex{at}}}));
      }
      const size_t size = is_old ? heap_.old.block_size(size_of(object)) : size_of(object);
      if (size == 0 || size > top - at) return fail(object, "heap:fault-size", {{"size", size}});
      if (object->mark().is_forwarded()) return fail(object, "heap:fault-forwarded");
      if (is_old) check_starts(object, at + size);
      objects_.add(object);
      at += size;
    }
  }

  void check_starts(const Instance* object, Address end) {
    for (Address card = align_up(object->address(), CardTable::kCardSize); card < end; card += CardTable::kCardSize) {
      const bool may_be_scanned = *card_table.card_of(card) != CardTable::kClean || card + CardTable::kCardSize > end;
      if (may_be_scanned && heap_.old.starts.covering(card) != object->address()) {
        fail(object, "heap:fault-start", {{"card", Hex{card}}});
      }
    }
  }

  [[nodiscard]] bool is_valid(const Object* object) const {
    if (object == nullptr) return true;
    if (geometry.handles && !heap_.handles->is_in_use(object->bits())) return false;
    const Instance* instance = object->instance();
    return instance->address() - heap_.memory.start() < heap_.memory.size() && instance->address() % kWordSize == 0 &&
           objects_.contains(instance) && instance->klass() == object->klass();
  }

  void check_field(const Instance* object, int64_t offset) {
    const Object* target = object->reference_at(offset);
    if (target == nullptr) return;
    if (!is_valid(target)) {
      fail(object, "heap:fault-field", {{"value", hex(target)}, {"offset", offset}});
    } else if (heap_.young.contains(target->address()) && !heap_.young.contains(object->address()) &&
               *card_table.card_of(object->address() + offset) == CardTable::kClean) {
      fail(object, "heap:fault-card", {{"offset", offset}});
    }
  }

  Generations& heap_ = *generations;
  ObjectSet objects_{heap_.memory};
  std::optional<Address> known_klass_;
  Message fault_;
};

}  // namespace

Message find_heap_fault() { return Verifier().run(); }

void verify_heap(std::string_view complaint) {
  const Message fault = find_heap_fault();
  if (fault.empty()) return;
  warn(complaint, {{"fault", fault}});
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
