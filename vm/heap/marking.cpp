#include "vm/heap/marking.h"

#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"
#include "vm/heap/tracing.h"

namespace newvm {

Marking::Marking(bool clear_all_soft) : marked_(generations->memory), references_(clear_all_soft) {
  generations->visit_roots([this](Object** root) { mark(*root); });
  drain();
  references_.process(*this);
  generations->host.visit_weak_roots([this](Object** root) { update_weak_root(root); });
  traced_objects::follow([this](Object* object) {
    return marked_.contains(object)
               ? traced_objects::Fate{object, ""}
               : traced_objects::Fate{nullptr, "the full collection found no path to it from a root"};
  });
}

Object* Marking::survivor(Object* object) { return marked_.contains(object) ? object : nullptr; }

Object* Marking::revive(Object* object) {
  mark(object);
  drain();
  return object;
}

inline void Marking::mark(Object* object) {
  if (object != nullptr && marked_.add(object)) stack_.push_back(object);
}

inline void Marking::scan(Object* object) {
  const Klass& klass = *object->klass();
  bytes_ += generations->old.block_size(size_of(object));
  if (klass.kind == KlassKind::kObjectArray) return scan_some({object, 0});
  for_each_strong_reference(object, klass, geometry.reference_size(),
                            [&](int64_t offset) { mark(object->reference_at(offset)); });
  if (klass.kind == KlassKind::kReference && !references_.discover(object, *this)) {
    mark(object->reference_at(collector_offsets.referent));
  }
}

// A slice at a time, or a large array would put all its elements on the stack at once.
void Marking::scan_some(ArrayRest rest) {
  constexpr int32_t kSlice = 2048;
  const int32_t end = rest.index + std::min(kSlice, rest.array->length() - rest.index);
  if (end < rest.array->length()) arrays_.push_back({rest.array, end});
  for (int32_t index = rest.index; index < end; ++index) mark(rest.array->element(index));
}

void Marking::drain() {
  while (true) {
    while (!stack_.empty()) {
      Object* object = stack_.back();
      stack_.pop_back();
      scan(object);
    }
    if (arrays_.empty()) return;
    const ArrayRest rest = arrays_.back();
    arrays_.pop_back();
    scan_some(rest);
  }
}

}  // namespace newvm
