// Finds where the parts of a class file lie, without ever reading outside it. What is in them is for check_format to
// judge.
#include <fmt/format.h>

#include "vm/base/text.h"
#include "vm/classfile/class_file.h"
#include "vm/classfile/format_check.h"

namespace newvm {

using enum ConstantTag;

class ClassFileParser {
 public:
  ClassFileParser(ClassFile& file, Bytes bytes) : file_(file), pool_(file.pool), reader_(bytes) {
    pool_.bytes_ = bytes.data();
  }

  void parse() {
    read_version();
    read_pool();
    file_.access = meant_class_flags(reader_.u2(), file_.major_version);
    file_.this_index = reader_.u2();
    file_.name = class_name(file_.this_index);
    if (const int super_index = reader_.u2(); super_index != 0) file_.super_name = class_name(super_index);
    for (int left = reader_.u2(); left > 0; left--) file_.interfaces.push_back(class_name(reader_.u2()));
    read_members(file_.fields, kFieldFlags);
    read_members(file_.methods, kMethodFlags);
    file_.attributes = Attributes::read(pool_, reader_);
    if (!reader_.at_end()) throw ClassFileError(kClassFormatError, "Extra bytes at the end");
    index_bootstrap_methods();
  }

 private:
  static constexpr int kOldestVersion = 45;
  static constexpr int kNewestVersion = 69;  // Java 25
  // The other bits are reserved, and ignored.
  static constexpr uint16_t kFieldFlags = 0x50df, kMethodFlags = 0x1dff;

  void read_version() {
    if (const uint32_t magic = reader_.u4(); magic != 0xCAFEBABE) {
      throw ClassFileError(kClassFormatError, fmt::format("Incompatible magic value {}", magic));
    }
    const int minor = file_.minor_version = reader_.u2();
    const int major = file_.major_version = reader_.u2();
    // Since Java 12 a minor version only says whether preview features were on.
    if (major >= kOldestVersion && major <= kNewestVersion && (major < 56 || minor == 0 || minor == 0xFFFF)) return;
    throw ClassFileError("java/lang/UnsupportedClassVersionError",
                         fmt::format("newvm reads versions {} to {} (Java 25), so compile with --release 25 or less: "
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

  void read_members(std::vector<MemberInfo>& members, uint16_t known_flags) {
    members.resize(reader_.u2());
    for (MemberInfo& member : members) {
      member.access = reader_.u2() & known_flags;
      member.name = utf8(reader_.u2());
      member.descriptor = utf8(reader_.u2());
      member.attributes = Attributes::read(pool_, reader_);
      // Of an initialiser's flags only ACC_STATIC counts, and before Java 7 not even that (JVMS 2.9.2).
      if (known_flags == kMethodFlags && member.name == "<clinit>") {
        member.access = file_.major_version < 51 ? kAccStatic : member.access & kAccStatic;
      }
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
    if (!table.at_end()) throw ClassFileError(kClassFormatError, "Bad length on BootstrapMethods");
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

}  // namespace newvm
