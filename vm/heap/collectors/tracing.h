// What all collectors share: where an object keeps its references.
#pragma once

#include "vm/object/klass.h"

namespace newvm {

// Shows the offset of each reference but Reference.referent, which is the collector's to follow or not.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_strong_reference(const Instance* instance, const Klass& klass,
                                                             int reference_size, Visit visit) {
  const auto visit_run = [&](int64_t offset, int64_t count) {
    for (const int64_t end = offset + count * reference_size; offset < end; offset += reference_size) visit(offset);
  };
  for (const uint32_t offset : klass.reference_offsets) visit(offset);
  if (klass.kind == KlassKind::kInstance) [[likely]] {
    return;
  }
  if (klass.kind == KlassKind::kObjectArray) {
    visit_run(geometry.array_base_for(reference_size), instance->length());
  } else if (klass.kind == KlassKind::kMirror) {
    visit_run(collector_offsets.mirror_statics, instance->field<int32_t>(collector_offsets.mirror_static_references));
  } else if (klass.kind == KlassKind::kReference) {
    visit(collector_offsets.discovered);
  }
}

template <typename Visit>
void for_each_reference(const Instance* instance, Visit visit) {
  const Klass& klass = *instance->klass();
  for_each_strong_reference(instance, klass, geometry.reference_size(), visit);
  if (klass.kind == KlassKind::kReference) visit(collector_offsets.referent);
}

inline bool has_references(const Klass& klass) {
  return klass.kind == KlassKind::kInstance ? !klass.reference_offsets.empty()
                                            : klass.kind != KlassKind::kPrimitiveArray;
}

}  // namespace newvm
