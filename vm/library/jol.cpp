// What JOL has to guess from outside, newvm's own JOL classes (classfiles/jol) ask here.
#include <algorithm>

#include "vm/library/native.h"

namespace newvm {
namespace {

int32_t hotspot(Thread& /*thread*/) { return geometry.hotspot; }
int32_t alignment(Thread& /*thread*/) { return geometry.alignment; }
int32_t header_size(Thread& /*thread*/) { return geometry.header_size(); }
int32_t oop_shift(Thread& /*thread*/) { return geometry.oop_shift; }
int64_t oop_base(Thread& /*thread*/) { return static_cast<int64_t>(geometry.oop_base); }

int64_t object_size(Thread& thread, Object* object) { return static_cast<int64_t>(size_of(non_null(thread, object))); }
int64_t address_of(Thread& /*thread*/, Object* object) { return reinterpret_cast<int64_t>(object); }

// An array class counts as an empty array, and a primitive type as an object without fields.
int64_t instance_size(Thread& /*thread*/, Klass* klass) {
  const size_t bare = align_up(geometry.header_size(), geometry.alignment);
  return static_cast<int64_t>(klass->is_array() ? klass->array_size(0) : std::max<size_t>(klass->instance_size, bare));
}

// All in one call, so that no collection comes between two of them. The arrays are equally long.
void addresses_of(Thread& thread, Object* objects, Object* addresses) {
  for (int32_t i = 0; i < objects->length(); i++)
    addresses->elements<int64_t>()[i] = address_of(thread, objects->element(i));
}

const NativeClass kJolNatives = {
    "org/openjdk/jol/vm/Newvm",
    native<hotspot>("hotspot"),
    native<alignment>("alignment"),
    native<header_size>("headerSize"),
    native<oop_shift>("oopShift"),
    native<oop_base>("oopBase"),
    native<object_size>("size"),
    native<address_of>("address"),
    native<instance_size>("instanceSize"),
    native<addresses_of>("fillAddresses"),
};

}  // namespace
}  // namespace newvm
