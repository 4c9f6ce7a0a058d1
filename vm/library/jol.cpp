// What JOL has to guess from outside, newvm's own JOL classes (classfiles/jol) ask here.
#include <algorithm>

#include "vm/base/text.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

bool prefers_old_format(Thread& /*thread*/) { return std::string_view(hotspot.jol) == "0.9"; }
int32_t mark_hash_shift(Thread& /*thread*/) { return MarkWord::hash_shift(); }
int32_t narrow_klass_shift(Thread& /*thread*/) { return geometry.compact_headers ? MarkWord::kKlassAlignmentBits : 0; }
int32_t first_element_offset(Thread& /*thread*/, Klass* array) { return array->array_base(); }
int32_t alignment(Thread& /*thread*/) { return geometry.alignment; }
int32_t header_size(Thread& /*thread*/) { return geometry.header_size(); }
int32_t oop_shift(Thread& /*thread*/) { return geometry.oop_shift; }
int64_t oop_base(Thread& /*thread*/) { return static_cast<int64_t>(geometry.oop_base); }

int64_t object_size(Thread& thread, Object* object) { return static_cast<int64_t>(size_of(non_null(thread, object))); }
int64_t address_of(Thread& /*thread*/, Object* object) {
  return object == nullptr ? 0 : static_cast<int64_t>(object->address());
}

// An array class counts as an empty array, and a primitive type as an object without fields.
int64_t instance_size(Thread& /*thread*/, Klass* klass) {
  const size_t bare = geometry.smallest_object();
  return static_cast<int64_t>(klass->is_array() ? klass->array_size(0) : std::max<size_t>(klass->instance_size, bare));
}

// All in one call, so that no collection comes between two of them. The arrays are equally long.
void addresses_of(Thread& thread, Object* objects, Object* addresses) {
  for (int32_t i = 0; i < objects->length(); i++)
    addresses->elements<int64_t>()[i] = address_of(thread, objects->element(i));
}

// Reflection hides nothing of a user's class. A field that the VM adds is named like <klass>.
Object* fields_of_library_class(Thread& thread, Klass* klass) {
  std::vector<std::string> words;
  for (const Field& field : klass->fields) {
    if (klass->is_user || field.is_static()) continue;
    const std::string name = to_utf8(field.name);
    words.insert(words.end(), {field.info == nullptr ? "<" + name + ">" : name, source_type_name(field.descriptor),
                               std::to_string(field.offset)});
  }
  return new_array_of(thread, well_known.string, words.size(),
                      [&](size_t at) { return new_string(thread, words[at]); });
}

const NativeClass kJolNatives = {
    "org/openjdk/jol/vm/Newvm",
    native<prefers_old_format>("prefersOldFormat"),
    native<mark_hash_shift>("hashShift"),
    native<narrow_klass_shift>("klassShift"),
    native<first_element_offset>("arrayBase"),
    native<fields_of_library_class>("libraryFields"),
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
