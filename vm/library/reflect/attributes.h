// Reading the attributes of a class file that only reflection wants.
#pragma once

#include <string_view>
#include <vector>

#include "vm/library/native.h"

namespace newvm {

// The parser has checked the attribute's form. One that is absent reads as zeros, and so as an empty table.
class AttributeReader {
 public:
  explicit AttributeReader(Bytes body) : rest_(body) {}

  int u1() {
    if (rest_.empty()) return 0;
    const int value = rest_.front();
    rest_ = rest_.subspan(1);
    return value;
  }
  int u2() {
    const int high = u1();
    return high << 8 | u1();
  }
  // A nested table of attributes.
  Attributes attributes(const ConstantPool& pool);

 private:
  Bytes rest_;
};

// Its data() is null if the klass has none of that name, or no class file.
Bytes class_attribute(const Klass* klass, std::string_view name);

// The interned text of a Utf8 entry; null for index 0.
Object* pool_string(Thread& thread, const Klass* klass, int index);
// The generic signature among these attributes of `klass` or of one of its members, or null.
Object* signature_in(Thread& thread, const Klass* klass, const Attributes& attributes);
// The names in an attribute that is a list of classes, such as Exceptions or NestMembers.
std::vector<std::string_view> class_names_in(const Klass* klass, Bytes attribute);

}  // namespace newvm
