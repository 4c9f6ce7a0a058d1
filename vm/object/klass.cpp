#include "vm/object/klass.h"

#include <algorithm>

#include "vm/classfile/descriptor.h"

namespace newvm {

bool Klass::has_secondary_super(const Klass* other) const {
  if (std::ranges::find(secondary_supers, other) == secondary_supers.end()) return false;
  secondary_cache.store(other, std::memory_order_relaxed);
  return true;
}

Method* Klass::find_method(std::string_view method_name, std::string_view descriptor) const {
  for (Method& method : methods) {
    if (method.name == method_name && method.descriptor == descriptor) return &method;
  }
  return nullptr;
}

const Field* Klass::find_field(std::string_view field_name) const {
  for (const Klass* klass = this; klass != nullptr; klass = klass->super) {
    for (const Field& field : klass->fields) {
      if (field.name == field_name) return &field;
    }
  }
  return nullptr;
}

std::string Klass::source_name() const { return is_array() ? source_type_name(name) : external_name(); }

std::string Klass::external_name() const {
  std::string dotted = dotted_name(name);
  // Lookup.defineHiddenClass adds "+0x..." to a name, which Java shows as "/0x...".
  if (const size_t suffix = dotted.rfind("+0x"); is_hidden && suffix != std::string::npos) dotted[suffix] = '/';
  return dotted;
}

}  // namespace newvm
