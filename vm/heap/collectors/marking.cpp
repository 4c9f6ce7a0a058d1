#include "vm/heap/collectors/marking.h"

#include "vm/heap/collectors/tracing.h"
#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"

namespace newvm {

Marking::Marking(bool clear_all_soft) : marked_(generations->memory), references_(clear_all_soft) {
  if (generations->handles != nullptr) generations->handles->forget_all();
  generations->visit_roots([this](Object** root) { mark(*root); });
  drain();
  references_.process(*this);
  generations->host.visit_weak_roots([this](Object** root) { update_weak_root(root); });
  traced_objects::follow([this](Object* /*object*/, Instance* instance) {
    return marked_.contains(instance) ? traced_objects::Fate{instance}
                                      : traced_objects::Fate{nullptr, Message("heap:died-unreachable")};
  });
}

Object* Marking::survivor(Object* object) { return marked_.contains(object->instance()) ? object : nullptr; }

Object* Marking::revive(Object* object) {
  mark(object);
  drain();
  return object;
}

inline void Marking::mark(Object* object) {
  if (object != nullptr && marked_.add(object->instance())) stack_.push_back(object);
}

inline void Marking::scan(Object* object) {
  const Instance* instance = object->instance();
  const Klass& klass = *object->klass();
  if (geometry.handles) generations->handles->keep(object, generations->young.contains(instance->address()));
  bytes_ += generations->old.block_size(size_of(instance, klass));
  if (klass.kind == KlassKind::kObjectArray) return scan_some({instance, 0});
  for_each_strong_reference(instance, klass, geometry.reference_size(),
                            [&](int64_t offset) { mark(instance->reference_at(offset)); });
  if (klass.kind == KlassKind::kReference && !references_.discover(object, *this)) {
    mark(instance->reference_at(collector_offsets.referent));
  }
}

// A slice at a time, or a large array would put all its elements on the stack at once.
void Marking::scan_some(ArrayRest rest) {
  constexpr int32_t kSlice = 2048;
  const int32_t end = rest.index + std::min(kSlice, rest.array->length() - rest.index);
  if (end < rest.array->length()) arrays_.push_back({rest.array, end});
  const int64_t last = Object::element_offset(end), step = geometry.reference_size();
  for (int64_t offset = Object::element_offset(rest.index); offset < last; offset += step) {
    mark(rest.array->reference_at(offset));
  }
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
