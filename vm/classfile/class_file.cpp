#include "vm/classfile/class_file.h"

#include <fmt/format.h>

#include <bit>

namespace newvm {
namespace {

constexpr int kNewestAttributeVersion = 61;

// JVMS table 4.7-B. HotSpot reads MethodParameters in a file of any version.
int first_version_with(std::string_view attribute) {
  constexpr std::pair<std::string_view, int> kVersions[] = {{"Signature", 49},
                                                            {"EnclosingMethod", 49},
                                                            {"AnnotationDefault", 49},
                                                            {"LocalVariableTypeTable", 49},
                                                            {"StackMapTable", 50},
                                                            {"BootstrapMethods", 51},
                                                            {"NestHost", 55},
                                                            {"NestMembers", 55},
                                                            {"Record", 60},
                                                            {"PermittedSubclasses", kNewestAttributeVersion}};
  for (const auto& [name, version] : kVersions) {
    if (name == attribute) return version;
  }
  return attribute.ends_with("Annotations") ? 49 : 0;
}

}  // namespace

using enum ConstantTag;

ConstantTag ConstantPool::tag(int index) const {
  if (index < 0 || index >= size() || entries_[index] == 0) return kUnusable;
  return static_cast<ConstantTag>(bytes_[entries_[index]]);
}

std::string_view ConstantPool::utf8(int index) const {
  return {reinterpret_cast<const char*>(body(index) + 2), static_cast<size_t>(u2_at(body(index)))};
}

std::string_view ConstantPool::text(int index) const { return utf8(u2_at(body(index))); }

Slot ConstantPool::number(int index) const {
  const uint32_t first = u4_at(body(index));
  if (tag(index) == kInteger) return static_cast<int32_t>(first);
  if (tag(index) == kFloat) return int64_t{first};  // as bits, so that the slot's other half is defined
  return std::bit_cast<int64_t>(uint64_t{first} << 32 | u4_at(body(index) + 4));
}

MemberRef ConstantPool::member(int index) const {
  MemberRef member = name_and_type(u2_at(body(index) + 2));
  member.class_index = u2_at(body(index));
  return member;
}

MemberRef ConstantPool::name_and_type(int index) const { return {0, text(index), utf8(u2_at(body(index) + 2))}; }

MethodHandleRef ConstantPool::method_handle(int index) const { return {*body(index), u2_at(body(index) + 1)}; }

void ConstantPool::require(int index, ConstantTag wanted) const {
  if (tag(index) == wanted) return;
  throw ClassFileError(kClassFormatError, fmt::format("Invalid constant pool index {}: it should have tag {}", index,
                                                      static_cast<int>(wanted)));
}

void Attributes::for_each(FunctionRef<void(std::string_view, Bytes)> visit) const {
  if (table_ == nullptr) return;
  const int version = pool_->major_version();
  const uint8_t* at = table_ + 2;
  for (int left = u2_at(table_); left > 0; left--) {
    const Bytes body(at + 6, u4_at(at + 2));
    const std::string_view name = pool_->utf8(u2_at(at));
    if (version >= kNewestAttributeVersion || version >= first_version_with(name)) visit(name, body);
    at += 6 + body.size();
  }
}

Bytes Attributes::find(std::string_view name) const {
  Bytes found;
  for_each([&](std::string_view candidate, Bytes body) {
    if (found.data() == nullptr && candidate == name) found = body;
  });
  return found;
}

Attributes Attributes::read(const ConstantPool& pool, ByteReader& reader) {
  const uint8_t* table = reader.position();
  for (int left = reader.u2(); left > 0; left--) {
    pool.require(reader.u2(), kUtf8);
    reader.take(reader.u4());
  }
  return {&pool, table};
}

// Both debugging tables may be split over several attributes, and neither is sorted.
int Code::line_at(int bci) const {
  int best_start = -1;
  int line = -1;
  attributes.for_each([&](std::string_view name, Bytes body) {
    if (name != "LineNumberTable") return;
    for (size_t at = 2; at < body.size(); at += 4) {
      const int start = u2_at(&body[at]);
      if (start > bci || start < best_start || best_start == bci) continue;
      best_start = start;
      line = u2_at(&body[at + 2]);
    }
  });
  return line;
}

std::string_view Code::local_name(int slot, int bci) const {
  std::string_view found;
  attributes.for_each([&](std::string_view name, Bytes body) {
    if (name != "LocalVariableTable") return;
    for (size_t at = 2; at < body.size(); at += 10) {
      const int start = u2_at(&body[at]);
      const bool in_scope = bci >= start && bci < start + u2_at(&body[at + 2]);
      if (in_scope && u2_at(&body[at + 8]) == slot) found = attributes.pool().utf8(u2_at(&body[at + 4]));
    }
  });
  return found;
}

Code ClassFile::code_of(const MemberInfo& method) const {
  ByteReader reader(method.attributes.find("Code"));
  Code code;
  code.max_stack = reader.u2();
  code.max_locals = reader.u2();
  code.bytes = reader.take(reader.u4());
  code.handlers.resize(reader.u2());
  for (ExceptionHandler& handler : code.handlers) handler = {reader.u2(), reader.u2(), reader.u2(), reader.u2()};
  code.attributes = Attributes(&pool, reader.position());
  return code;
}

BootstrapMethod ClassFile::bootstrap_method(int index) const {
  const uint8_t* at = bootstrap_methods[index];
  BootstrapMethod method{u2_at(at), std::vector<int>(u2_at(at + 2))};
  for (size_t i = 0; i < method.arguments.size(); i++) method.arguments[i] = u2_at(at + 4 + 2 * i);
  return method;
}

std::string_view ClassFile::source_file() const {
  const Bytes body = attributes.find("SourceFile");
  return body.empty() ? std::string_view() : pool.utf8(u2_at(body.data()));
}

}  // namespace newvm
