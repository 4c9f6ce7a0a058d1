#include "vm/classfile/class_file.h"

#include <fmt/format.h>

#include <bit>

#include "vm/base/text.h"
#include "vm/classfile/byte_reader.h"
#include "vm/classfile/format_check.h"

namespace newvm {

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
  const uint8_t* at = table_ + 2;
  for (int left = u2_at(table_); left > 0; left--) {
    const Bytes body(at + 6, u4_at(at + 2));
    visit(pool_->utf8(u2_at(at)), body);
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

// Finds where the parts of a file lie, without ever reading outside it. What is in them is for check_format to judge.
class ClassFileParser {
 public:
  ClassFileParser(ClassFile& file, Bytes bytes) : file_(file), pool_(file.pool), reader_(bytes) {
    pool_.bytes_ = bytes.data();
  }

  void parse() {
    read_version();
    read_pool();
    file_.access = reader_.u2();
    file_.this_index = reader_.u2();
    file_.name = class_name(file_.this_index);
    if (const int super_index = reader_.u2(); super_index != 0) file_.super_name = class_name(super_index);
    for (int left = reader_.u2(); left > 0; left--) file_.interfaces.push_back(class_name(reader_.u2()));
    read_members(file_.fields);
    read_members(file_.methods);
    file_.attributes = Attributes::read(pool_, reader_);
    if (!reader_.at_end()) throw ClassFileError(kClassFormatError, "Extra bytes at the end");
    index_bootstrap_methods();
  }

 private:
  static constexpr int kOldestVersion = 45;
  static constexpr int kNewestVersion = 69;  // Java 25

  void read_version() {
    if (const uint32_t magic = reader_.u4(); magic != 0xCAFEBABE) {
      throw ClassFileError(kClassFormatError, fmt::format("Incompatible magic value {}", magic));
    }
    const int minor = file_.minor_version = reader_.u2();
    const int major = file_.major_version = reader_.u2();
    // Since Java 12 a minor version only says whether preview features were on.
    if (major >= kOldestVersion && major <= kNewestVersion && (major < 56 || minor == 0 || minor == 0xFFFF)) return;
    throw ClassFileError("java/lang/UnsupportedClassVersionError",
                         fmt::format("newvm reads versions {} to {} (Java 25), so compile with --release 17: "
                                     "it found version {}.{}",
                                     kOldestVersion, kNewestVersion, major, minor));
  }

  void read_pool() {
    pool_.entries_.resize(reader_.u2());
    for (int index = 1; index < pool_.size(); index++) {
      pool_.entries_[index] = reader_.position() - pool_.bytes_;
      const int tag = reader_.u1();
      switch (static_cast<ConstantTag>(tag)) {
        case kUtf8: reader_.take(reader_.u2()); break;
        case kClass:
        case kString:
        case kMethodType:
        case kModule:
        case kPackage: reader_.take(2); break;
        case kMethodHandle: reader_.take(3); break;
        case kInteger:
        case kFloat:
        case kFieldRef:
        case kMethodRef:
        case kInterfaceMethodRef:
        case kNameAndType:
        case kDynamic:
        case kInvokeDynamic: reader_.take(4); break;
        case kLong:
        case kDouble:
          reader_.take(8);
          if (++index == pool_.size()) throw ClassFileError(kClassFormatError, "Half a constant ends the pool");
          break;
        default: throw ClassFileError(kClassFormatError, fmt::format("Unknown constant tag {}", tag));
      }
    }
  }

  [[nodiscard]] std::string_view utf8(int index) const {
    pool_.require(index, kUtf8);
    return pool_.utf8(index);
  }

  [[nodiscard]] std::string_view class_name(int index) const {
    pool_.require(index, kClass);
    return utf8(u2_at(pool_.body(index)));
  }

  void read_members(std::vector<MemberInfo>& members) {
    members.resize(reader_.u2());
    for (MemberInfo& member : members) {
      member.access = reader_.u2();
      member.name = utf8(reader_.u2());
      member.descriptor = utf8(reader_.u2());
      member.attributes = Attributes::read(pool_, reader_);
    }
  }

  void index_bootstrap_methods() {
    const Bytes body = file_.attributes.find("BootstrapMethods");
    if (body.data() == nullptr) return;
    ByteReader table(body);
    for (int left = table.u2(); left > 0; left--) {
      file_.bootstrap_methods.push_back(table.take(2).data());
      table.take(size_t{2} * table.u2());
    }
  }

  ClassFile& file_;
  ConstantPool& pool_;
  ByteReader reader_;
};

std::unique_ptr<ClassFile> ClassFile::parse_trusted(Bytes bytes) {
  auto file = std::make_unique<ClassFile>();
  ClassFileParser(*file, bytes).parse();
  return file;
}

std::unique_ptr<ClassFile> ClassFile::parse(std::vector<uint8_t> bytes, std::string_view source) {
  check_file_size(bytes.size(), source);
  auto file = std::make_unique<ClassFile>();
  file->owned_bytes = std::move(bytes);
  try {
    ClassFileParser(*file, file->owned_bytes).parse();
    check_format(*file);
  } catch (const ClassFileError& error) {
    const std::string message = fmt::format("{} in class file {}", error.what(), source);
    throw ClassFileError(error.java_error, to_utf8(message));
  }
  return file;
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
