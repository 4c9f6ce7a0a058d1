#include "vm/classfile/annotations.h"

#include "vm/classfile/byte_reader.h"

namespace newvm {
namespace {

std::string_view read_utf8(const ConstantPool& pool, ByteReader& reader) {
  const int index = reader.u2();
  pool.require(index, ConstantTag::kUtf8);
  return pool.utf8(index);
}

void skip_elements(ByteReader& reader, bool named, int depth) {
  constexpr int kDeepestNesting = 64;
  if (depth > kDeepestNesting) throw ClassFileError(kClassFormatError, "Annotations are nested too deeply");
  for (int left = reader.u2(); left > 0; left--) {
    if (named) reader.u2();
    const int tag = reader.u1();
    if (tag != '[') reader.take(tag == 'e' ? 4 : 2);
    if (tag == '[' || tag == '@') skip_elements(reader, tag == '@', depth + 1);
  }
}

// The annotation's one element if that is a string, else an empty one.
std::optional<std::string_view> find_annotation(const Attributes& attributes, std::string_view type) {
  const Bytes table = attributes.find("RuntimeVisibleAnnotations");
  if (table.empty()) return std::nullopt;
  try {
    ByteReader reader(table);
    for (int left = reader.u2(); left > 0; left--) {
      if (read_utf8(attributes.pool(), reader) == type) {
        const bool has_text = reader.u2() == 1 && reader.take(3).back() == 's';  // after the element's name
        return has_text ? read_utf8(attributes.pool(), reader) : std::string_view();
      }
      skip_elements(reader, true, 0);
    }
    return std::nullopt;
  } catch (const ClassFileError&) {
    return std::nullopt;
  }
}

}  // namespace

bool has_annotation(const Attributes& attributes, std::string_view type) {
  return find_annotation(attributes, type).has_value();
}

std::optional<std::string_view> contended_group(const Attributes& attributes) {
  const auto group = find_annotation(attributes, "Ljdk/internal/vm/annotation/Contended;");
  return group ? group : find_annotation(attributes, "Lsun/misc/Contended;");  // Java 8's name for it
}

}  // namespace newvm
