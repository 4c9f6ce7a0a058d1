// What all collectors share: where an object keeps its references.
#pragma once

#include "vm/object/klass.h"

namespace newvm {

// Shows the offset of each reference but Reference.referent, which is the collector's to follow or not.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_strong_reference(const Object* object, const Klass& klass,
                                                             int64_t reference_size, Visit visit) {
  const auto visit_run = [&](int64_t offset, int64_t count) {
    for (const int64_t end = offset + count * reference_size; offset < end; offset += reference_size) visit(offset);
  };
  for (const uint32_t offset : klass.reference_offsets) visit(offset);
  if (klass.kind == KlassKind::kInstance) [[likely]] {
    return;
  }
  if (klass.kind == KlassKind::kObjectArray) {
    visit_run(geometry.array_base(), object->length());
  } else if (klass.kind == KlassKind::kMirror) {
    visit_run(collector_offsets.mirror_statics, object->field<int32_t>(collector_offsets.mirror_static_references));
  } else if (klass.kind == KlassKind::kReference) {
    visit(collector_offsets.discovered);
  }
}

template <typename Visit>
void for_each_reference(const Object* object, Visit visit) {
  const Klass& klass = *object->klass();
  for_each_strong_reference(object, klass, geometry.reference_size(), visit);
  if (klass.kind == KlassKind::kReference) visit(collector_offsets.referent);
}

inline bool has_references(const Klass& klass) {
  return klass.kind == KlassKind::kInstance ? !klass.reference_offsets.empty()
                                            : klass.kind != KlassKind::kPrimitiveArray;
}

// The mark word without the ordering that running threads need.
inline MarkWord& mark_of(const Object* object) { return object->field<MarkWord>(Geometry::kMarkOffset); }
inline void forward(Object* object, Address to) { mark_of(object) = {to | MarkWord::kForwarded}; }
inline void reset_mark(Object* object) {
  mark_of(object) = object->klass()->prototype_header.load(std::memory_order_relaxed);
}

// A mark that a forwarding address has overwritten, and that the klass's prototype cannot stand in for.
struct PreservedMark {
  Object* object;
  MarkWord mark;
};

}  // namespace newvm
