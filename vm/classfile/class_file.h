// A parsed class file. Nothing is copied: every name is a view, in modified UTF-8, of the file's own bytes.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vm/base/function_ref.h"
#include "vm/base/types.h"
#include "vm/classfile/byte_reader.h"

namespace newvm {

// javac rarely writes a class of more than a megabyte. The limit holds for a jar's entries too.
constexpr size_t kMaxClassFileSize = 16 * kMB;

// clang-format off
enum AccessFlag : uint16_t {
  kAccPublic = 0x1, kAccPrivate = 0x2, kAccProtected = 0x4, kAccStatic = 0x8, kAccFinal = 0x10, kAccSuper = 0x20,
  kAccSynchronized = 0x20, kAccVolatile = 0x40, kAccBridge = 0x40, kAccTransient = 0x80, kAccVarargs = 0x80,
  kAccNative = 0x100, kAccInterface = 0x200, kAccAbstract = 0x400, kAccStrict = 0x800, kAccSynthetic = 0x1000,
  kAccAnnotation = 0x2000, kAccEnum = 0x4000, kAccModule = 0x8000,
};

enum class ConstantTag : uint8_t {
  kUnusable = 0, kUtf8 = 1, kInteger = 3, kFloat, kLong, kDouble, kClass, kString, kFieldRef, kMethodRef,
  kInterfaceMethodRef, kNameAndType, kMethodHandle = 15, kMethodType, kDynamic, kInvokeDynamic, kModule, kPackage,
};
// clang-format on

struct MemberRef {
  int class_index;  // for invokedynamic and dynamic constants, the index of the bootstrap method
  std::string_view name;
  std::string_view descriptor;
};

struct MethodHandleRef {
  int kind;  // the specification's reference_kind
  int member_index;
};

// The entries as the file has them. What they resolve to is kept by the Klass.
class ConstantPool {
 public:
  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  // kUnusable for an index that is out of range.
  [[nodiscard]] ConstantTag tag(int index) const;
  [[nodiscard]] std::string_view utf8(int index) const;
  // The text of a Class, String or MethodType entry.
  [[nodiscard]] std::string_view text(int index) const;
  // An Integer, Float, Long or Double entry.
  [[nodiscard]] Slot number(int index) const;
  // A field, method, interface method, Dynamic or InvokeDynamic entry.
  [[nodiscard]] MemberRef member(int index) const;
  // A NameAndType entry.
  [[nodiscard]] MemberRef name_and_type(int index) const;
  [[nodiscard]] MethodHandleRef method_handle(int index) const;
  // Throws ClassFormatError unless the entry has this tag.
  void require(int index, ConstantTag wanted) const;
  // The entry as the file has it, after its tag.
  [[nodiscard]] const uint8_t* body(int index) const { return bytes_ + entries_[index] + 1; }
  // Of the file that it is in.
  [[nodiscard]] int major_version() const { return u2_at(bytes_ + 6); }

 private:
  friend class ClassFileParser;
  const uint8_t* bytes_ = nullptr;
  std::vector<uint32_t> entries_;  // where each entry's tag is in the file; 0 for an unusable entry
};

// An attribute table, left unparsed until someone asks. An attribute that is newer than its file means nothing
// (JVMS 4.7), so neither find() nor for_each() shows it.
class Attributes {
 public:
  Attributes() = default;
  Attributes(const ConstantPool* pool, const uint8_t* table) : pool_(pool), table_(table) {}
  // Steps over a table, checking its names and lengths.
  static Attributes read(const ConstantPool& pool, ByteReader& reader);

  [[nodiscard]] const ConstantPool& pool() const { return *pool_; }
  // The body of the first attribute of this name. Its data() is null if there is none.
  [[nodiscard]] Bytes find(std::string_view name) const;
  void for_each(FunctionRef<void(std::string_view name, Bytes body)> visit) const;

 private:
  const ConstantPool* pool_ = nullptr;
  const uint8_t* table_ = nullptr;  // at attributes_count
};

// A field or a method.
struct MemberInfo {
  uint16_t access;
  std::string_view name;
  std::string_view descriptor;
  Attributes attributes;
};

struct ExceptionHandler {
  int start, end, handler;
  int catch_index;  // 0 catches everything
};

struct Code {
  int max_stack = 0;
  int max_locals = 0;
  Bytes bytes;
  std::vector<ExceptionHandler> handlers;
  Attributes attributes;

  // -1 without a line table.
  [[nodiscard]] int line_at(int bci) const;
  // Empty without a local variable table.
  [[nodiscard]] std::string_view local_name(int slot, int bci) const;
};

struct BootstrapMethod {
  int method_handle_index;
  std::vector<int> arguments;
};

struct ClassFile {
  // The JDK's classes are trusted and their bytes stay mapped: they are parsed in place, and only their outline is
  // checked.
  static std::unique_ptr<ClassFile> parse_trusted(Bytes bytes);
  // Checks the format of every part, attributes that the VM reads later included. `source` is for messages.
  static std::unique_ptr<ClassFile> parse(std::vector<uint8_t> bytes, std::string_view source);

  // The method must be neither abstract nor native.
  [[nodiscard]] Code code_of(const MemberInfo& method) const;
  [[nodiscard]] BootstrapMethod bootstrap_method(int index) const;
  // Empty if unknown.
  [[nodiscard]] std::string_view source_file() const;

  std::vector<uint8_t> owned_bytes;
  int major_version = 0;
  int minor_version = 0;
  ConstantPool pool;
  uint16_t access = 0;
  int this_index = 0;
  std::string_view name;
  std::string_view super_name;  // empty for java/lang/Object
  std::vector<std::string_view> interfaces;
  std::vector<MemberInfo> fields;
  std::vector<MemberInfo> methods;
  Attributes attributes;
  std::vector<const uint8_t*> bootstrap_methods;  // where each starts
};

}  // namespace newvm
