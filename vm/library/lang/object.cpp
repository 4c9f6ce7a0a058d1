// java.lang.Object.
#include <cstring>

#include "vm/creation/new.h"
#include "vm/library/native.h"
#include "vm/locks/synchronizer.h"

namespace newvm {
namespace {

Object* get_class(Thread& thread, Object* self) { return mirror_of(thread, self->klass()); }

// The copy has a header of its own: it takes neither the hash nor the lock, and no constructor runs.
Object* clone_object(Thread& thread, Handle self) {
  Klass* klass = self->klass();
  if (!klass->is_array() && (!klass->is_subtype_of(well_known.cloneable) || klass->kind == KlassKind::kReference)) {
    throw_new(thread, "java/lang/CloneNotSupportedException", klass->external_name());
  }
  const Local copy(thread, create_for_native(thread, klass, klass->is_array() ? self->length() : kNotAnArray, "clone"));
  const int body = klass->is_array() ? klass->array_base() : geometry.header_size();
  const size_t size = size_of(self.get()) - body;
  std::memcpy(&copy->field<char>(body), &self->field<char>(body), size);
  if (size != 0 && klass->kind != KlassKind::kPrimitiveArray && !heap::is_young(copy.get())) {
    references_copied(copy->instance(), body, size);
  }
  if (klass->has_finalizer) register_finalizer(thread, copy.get());
  return copy.get();
}

template <bool kAll>
void notify(Thread& thread, Handle self) {
  synchronizer::notify(thread, self, kAll);
}

const NativeClass kObjectNatives = {
    "java/lang/Object",
    native<get_class>("getClass"),
    native<synchronizer::identity_hash>("hashCode"),
    native<clone_object>("clone"),
    native<synchronizer::wait>({"wait", 25, "wait0"}),
    native<notify<false>>("notify"),
    native<notify<true>>("notifyAll"),
};

}  // namespace
}  // namespace newvm
