#include "vm/library/reflect/attributes.h"

#include <algorithm>

#include "vm/classes/strings.h"

namespace newvm {

Attributes AttributeReader::attributes(const ConstantPool& pool) {
  const Attributes table(&pool, rest_.data());
  for (int count = u2(); count > 0; --count) {
    u2();  // the name
    const size_t high = u2();
    const size_t length = high << 16 | u2();
    rest_ = rest_.subspan(std::min(length, rest_.size()));
  }
  return table;
}

Bytes class_attribute(const Klass* klass, std::string_view name) {
  return klass->file == nullptr ? Bytes() : klass->file->attributes.find(name);
}

Object* pool_string(Thread& thread, const Klass* klass, int index) {
  return klass->pool().tag(index) == ConstantTag::kUtf8 ? intern(thread, klass->pool().utf8(index)) : nullptr;
}

Object* signature_in(Thread& thread, const Klass* klass, const Attributes& attributes) {
  return pool_string(thread, klass, AttributeReader(attributes.find("Signature")).u2());
}

std::vector<std::string_view> class_names_in(const Klass* klass, Bytes attribute) {
  AttributeReader reader(attribute);
  std::vector<std::string_view> names;
  for (int count = reader.u2(); count > 0; --count) {
    const int index = reader.u2();
    if (klass->pool().tag(index) == ConstantTag::kClass) names.push_back(klass->pool().text(index));
  }
  return names;
}

}  // namespace newvm
