#include "vm/classfile/format_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <set>

#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

using enum ConstantTag;

constexpr int kMaxDimensions = 255;
constexpr int kMaxParameterSlots = 255;
constexpr size_t kMaxCodeLength = 65535;
constexpr unsigned kVisibility = kAccPublic | kAccPrivate | kAccProtected;

template <typename... Args>
void require(bool holds, fmt::format_string<Args...> complaint, Args&&... args) {
  if (!holds) throw ClassFileError(kClassFormatError, fmt::format(complaint, std::forward<Args>(args)...));
}

bool is_modified_utf8(std::string_view text) {
  int expected = 0;  // continuation bytes
  for (const char byte : text) {
    const int ones = std::countl_one(static_cast<uint8_t>(byte));
    if (byte == 0 || ones > 3 || (ones == 1) != (expected > 0)) return false;
    expected = ones == 1 ? expected - 1 : std::max(ones - 1, 0);
  }
  return expected == 0;
}

// Only zero has a longer form than it needs. `text` is modified UTF-8.
bool has_overlong_character(std::string_view text) {
  for (size_t i = 0; i + 1 < text.size(); i++) {
    const auto lead = static_cast<uint8_t>(text[i]);
    const auto next = static_cast<uint8_t>(text[i + 1]);
    if ((lead == 0xc0 && next != 0x80) || lead == 0xc1 || (lead == 0xe0 && next < 0xa0)) return true;
  }
  return false;
}

bool is_name_without(std::string_view name, std::string_view forbidden) {
  return !name.empty() && std::none_of(forbidden.begin(), forbidden.end(),
                                       [&](char c) { return name.find(c) != std::string_view::npos; });
}

bool is_field_name(std::string_view name) { return is_name_without(name, ".;[/"); }
bool is_method_name(std::string_view name) {
  return name == "<init>" || name == "<clinit>" || is_name_without(name, ".;[/<>");
}
bool is_class_name(std::string_view name) {
  return is_name_without(name, ".;[") && name.front() != '/' && name.back() != '/' &&
         name.find("//") == std::string_view::npos;
}

// Takes a field descriptor off the front of `text`, if one is there.
bool take_type(std::string_view& text) {
  const size_t dimensions = text.find_first_not_of('[');
  if (dimensions > kMaxDimensions) return false;
  text.remove_prefix(dimensions);
  const bool primitive = std::string_view("ZCFDBSIJ").find(text.front()) != std::string_view::npos;
  const size_t last = primitive ? 0 : text.find(';');
  if (!primitive && (text.front() != 'L' || last >= text.size() || !is_class_name(text.substr(1, last - 1)))) {
    return false;
  }
  text.remove_prefix(last + 1);
  return true;
}

bool is_field_descriptor(std::string_view text) { return take_type(text) && text.empty(); }

bool is_method_descriptor(std::string_view text) {
  if (!text.starts_with('(')) return false;
  std::string_view rest = text.substr(1);
  while (!rest.starts_with(')')) {
    if (!take_type(rest)) return false;
  }
  return (rest == ")V" || is_field_descriptor(rest.substr(1))) && parameter_slots(text) <= kMaxParameterSlots;
}

void check_field_signature(std::string_view name, std::string_view descriptor) {
  require(is_field_name(name), "Illegal field name \"{}\"", name);
  require(is_field_descriptor(descriptor), "Field \"{}\" has illegal signature \"{}\"", name, descriptor);
}

void check_method_signature(std::string_view name, std::string_view descriptor) {
  require(is_method_name(name), "Illegal method name \"{}\"", name);
  require(is_method_descriptor(descriptor) && (!name.starts_with('<') || descriptor.ends_with(")V")),
          "Method \"{}\" has illegal signature \"{}\"", name, descriptor);
}

// Where an attribute has a meaning (JVMS table 4.7-C). Anywhere else it is ignored, like an unknown one.
enum AttributePlace : uint8_t {
  kOnClass = 1,
  kOnField = 2,
  kOnMethod = 4,
  kInCode = 8,
  kOnComponent = 16,
  kOnStatic = 32
};
constexpr int kOnMember = kOnClass | kOnField | kOnMethod;
constexpr int kOnDeclaration = kOnMember | kOnComponent;

// Most are rows of two-byte columns, after a count that is `count_width` bytes wide, or alone. A column is a number (n)
// or the index of a Utf8 (U), Class (C) or NameAndType (T) entry; in lower case it may be 0.
struct AttributeRule {
  static constexpr int kOtherShape = -1;
  std::string_view name;
  int places;
  int count_width = kOtherShape;
  std::string_view columns = {};
  bool may_repeat = false;
};
constexpr AttributeRule kAttributeRules[] = {
    {"SourceFile", kOnClass, 0, "U"},
    {"SourceDebugExtension", kOnClass},
    {"NestHost", kOnClass, 0, "C"},
    {"NestMembers", kOnClass, 2, "C"},
    {"PermittedSubclasses", kOnClass, 2, "C"},
    {"EnclosingMethod", kOnClass, 0, "Ct"},
    {"InnerClasses", kOnClass, 2, "Ccun"},
    {"BootstrapMethods", kOnClass},
    {"Record", kOnClass},
    {"ConstantValue", kOnStatic},
    {"Code", kOnMethod},
    {"Exceptions", kOnMethod, 2, "C", true},
    {"MethodParameters", kOnMethod, 1, "un"},
    {"AnnotationDefault", kOnMethod},
    {"RuntimeVisibleParameterAnnotations", kOnMethod},
    {"RuntimeInvisibleParameterAnnotations", kOnMethod},
    {"Synthetic", kOnMember, 0, "", true},
    {"Deprecated", kOnMember, 0, "", true},
    {"Signature", kOnDeclaration, 0, "U"},
    {"RuntimeVisibleAnnotations", kOnDeclaration},
    {"RuntimeInvisibleAnnotations", kOnDeclaration},
    {"RuntimeVisibleTypeAnnotations", kOnDeclaration},
    {"RuntimeInvisibleTypeAnnotations", kOnDeclaration},
    {"StackMapTable", kInCode},
    {"LineNumberTable", kInCode, 2, "nn", true},
    {"LocalVariableTable", kInCode, 2, "nnUUn", true},
    {"LocalVariableTypeTable", kInCode, 2, "nnUUn", true},
};

// The rows of an attribute that has passed check_rows.
template <size_t kColumns>
std::vector<std::array<int, kColumns>> attribute_rows(Bytes body) {
  if (body.empty()) return {};
  ByteReader reader(body);
  std::vector<std::array<int, kColumns>> rows(reader.u2());
  for (auto& row : rows) std::ranges::generate(row, [&] { return reader.u2(); });
  return rows;
}

class FormatChecker {
 public:
  explicit FormatChecker(const ClassFile& file)
      : file_(file),
        pool_(file.pool),
        version_(file.major_version),
        is_interface_((file.access & kAccInterface) != 0) {}

  void check() const {
    if ((file_.access & kAccModule) != 0) {
      throw ClassFileError("java/lang/NoClassDefFoundError", "ACC_MODULE is set, so there is no class");
    }
    // Entries name each other in any order, so all links are checked before any is followed.
    for (int index = 1; index < pool_.size(); index++) check_links(index);
    for (int index = 1; index < pool_.size(); index++) check_meaning(index);
    check_class();
    check_unique(file_.fields, "field");
    check_unique(file_.methods, "method");
    for (const MemberInfo& field : file_.fields) check_field(field);
    for (const MemberInfo& method : file_.methods) check_method(method);
    check_attributes(file_.attributes, kOnClass);
    check_relatives();
    check_bootstrap_methods();
    check_record();
  }

 private:
  void check_links(int index) const {
    const ConstantTag tag = pool_.tag(index);
    const auto link = [&](int position) { return u2_at(pool_.body(index) + position); };
    const int since = tag == kDynamic ? 55 : tag >= kMethodHandle ? 51 : 0;
    require(version_ >= since && tag < kModule, "Class file version does not support constant tag {}",
            static_cast<int>(tag));
    switch (tag) {
      case kUtf8:
        require(is_modified_utf8(pool_.utf8(index)) && (version_ < 48 || !has_overlong_character(pool_.utf8(index))),
                "Illegal UTF8 string in constant pool");
        break;
      case kNameAndType: pool_.require(link(2), kUtf8); [[fallthrough]];
      case kClass:
      case kString:
      case kMethodType: pool_.require(link(0), kUtf8); break;
      case kFieldRef:
      case kMethodRef:
      case kInterfaceMethodRef:
        pool_.require(link(0), kClass);
        pool_.require(link(2), kNameAndType);
        break;
      case kDynamic:
      case kInvokeDynamic:
        require(link(0) < std::ssize(file_.bootstrap_methods), "Missing bootstrap method {}", link(0));
        pool_.require(link(2), kNameAndType);
        break;
      default: break;
    }
  }

  void check_meaning(int index) const {
    switch (pool_.tag(index)) {
      case kClass: {
        const std::string_view name = pool_.text(index);
        require(name.starts_with('[') ? is_field_descriptor(name) : is_class_name(name), "Illegal class name \"{}\"",
                name);
        break;
      }
      case kMethodType: check_method_signature("type", pool_.text(index)); break;
      case kNameAndType: {
        const MemberRef member = pool_.name_and_type(index);
        (member.descriptor.starts_with('(') ? check_method_signature : check_field_signature)(member.name,
                                                                                              member.descriptor);
        break;
      }
      case kFieldRef:
      case kDynamic: check_field_signature(pool_.member(index).name, pool_.member(index).descriptor); break;
      case kMethodRef: require(pool_.member(index).name != "<clinit>", "Bad method name <clinit>"); [[fallthrough]];
      case kInterfaceMethodRef:
      case kInvokeDynamic: check_method_signature(pool_.member(index).name, pool_.member(index).descriptor); break;
      case kMethodHandle: require(is_method_handle(index), "Bad method handle at constant pool index {}", index); break;
      default: break;
    }
  }

  [[nodiscard]] bool is_method_handle(int index) const {
    enum Kind { kGetField = 1, kPutStatic = 4, kVirtual, kStatic, kSpecial, kNewSpecial, kInterface };
    const auto [kind, member] = pool_.method_handle(index);
    const ConstantTag tag = pool_.tag(member);
    if (kind <= kPutStatic) return kind >= kGetField && tag == kFieldRef;
    const bool may_be_of_interface = kind == kInterface || ((kind == kStatic || kind == kSpecial) && version_ >= 52);
    if (tag == kMethodRef ? kind > kNewSpecial : tag != kInterfaceMethodRef || !may_be_of_interface) return false;
    const std::string_view name = pool_.member(member).name;
    return kind == kNewSpecial ? name == "<init>" : !name.starts_with('<');
  }

  // Here and below, the flags that came with Java 5 were free for any use before it.
  void check_class_flags(unsigned access) const {
    const bool is_interface = (access & kAccInterface) != 0;
    const bool is_abstract = (access & kAccAbstract) != 0;
    unsigned forbidden = is_abstract ? kAccFinal : 0;
    if (version_ >= 49) forbidden |= is_interface ? kAccSuper | kAccEnum : kAccAnnotation;
    require((access & forbidden) == 0 && (is_abstract || !is_interface), "Illegal class modifiers {:#X}", access);
  }

  void check_class() const {
    check_class_flags(file_.access);
    require(is_class_name(file_.name), "Bad class name \"{}\"", file_.name);
    require(file_.name == "java/lang/Object" || is_class_name(file_.super_name), "Invalid superclass");
    require(!is_interface_ || file_.super_name == "java/lang/Object",
            "Interfaces must have java.lang.Object as superclass");
    std::set<std::string_view> seen;
    for (const std::string_view name : file_.interfaces) {
      require(is_class_name(name), "Bad interface name \"{}\"", name);
      require(seen.insert(name).second, "Duplicate interface name \"{}\"", name);
    }
  }

  static void check_unique(const std::vector<MemberInfo>& members, std::string_view what) {
    std::set<std::pair<std::string_view, std::string_view>> seen;
    for (const MemberInfo& member : members) {
      require(seen.emplace(member.name, member.descriptor).second, "Duplicate {} name \"{}\" with signature \"{}\"",
              what, member.name, member.descriptor);
    }
  }

  void check_field(const MemberInfo& field) const {
    check_field_signature(field.name, field.descriptor);
    const unsigned access = field.access;
    constexpr unsigned kConstant = kAccPublic | kAccStatic | kAccFinal;
    const unsigned not_in_interface = kAccTransient | (version_ >= 49 ? kAccEnum : 0);
    require(std::popcount(access & kVisibility) <= 1 && std::popcount(access & (kAccFinal | kAccVolatile)) <= 1 &&
                (!is_interface_ || (access & (kConstant | not_in_interface)) == kConstant),
            "Illegal field modifiers {:#X} of \"{}\"", access, field.name);
    check_attributes(field.attributes, kOnField | ((access & kAccStatic) != 0 ? kOnStatic : 0));

    const Bytes value = field.attributes.find("ConstantValue");
    if (value.data() == nullptr || (access & kAccStatic) == 0) return;  // an instance field's is ignored
    const std::string_view type = field.descriptor;
    const ConstantTag tag = type == "J" ? kLong : type == "F" ? kFloat : type == "D" ? kDouble : kInteger;
    require(value.size() == 2 && (type.size() == 1 || type == "Ljava/lang/String;") &&
                pool_.tag(u2_at(value.data())) == (type.size() == 1 ? tag : kString),
            "Inconsistent constant value type of \"{}\"", field.name);
  }

  [[nodiscard]] bool has_legal_modifiers(const MemberInfo& method) const {
    const unsigned access = method.access;
    const bool is_abstract = (access & kAccAbstract) != 0;
    const bool is_constructor = method.name == "<init>";
    if (is_interface_) {
      // Before Java 8 it has only public abstract methods.
      if (is_constructor || (version_ < 52 && (!is_abstract || (access & kAccPublic) == 0))) return false;
      if (version_ < 49) return (access & (kAccStatic | kAccFinal | kAccNative)) == 0;
      if ((access & kVisibility) == 0) return false;
    }
    unsigned forbidden = 0;
    if (is_abstract) forbidden |= kAccPrivate | kAccStatic | kAccFinal | kAccNative;
    if (is_abstract && version_ >= 49) forbidden |= kAccSynchronized | (version_ < 61 ? kAccStrict : 0);
    if (is_constructor) forbidden |= kAccStatic | kAccFinal | kAccSynchronized | kAccNative | kAccAbstract;
    if (is_constructor && version_ >= 49) forbidden |= kAccBridge;
    if (is_interface_) forbidden |= kAccProtected | kAccFinal | kAccSynchronized | kAccNative;
    return (access & forbidden) == 0 && std::popcount(access & kVisibility) <= 1;
  }

  void check_method(const MemberInfo& method) const {
    const bool is_static = (method.access & kAccStatic) != 0;
    const bool has_code = (method.access & (kAccAbstract | kAccNative)) == 0;
    check_method_signature(method.name, method.descriptor);
    if (method.name == "<clinit>") {
      // In an old file, one with parameters is a method that nothing can call.
      require(is_static && (method.descriptor == "()V" || version_ < 51),
              "Method <clinit> is not a static void method");
    } else {
      require(has_legal_modifiers(method), "Method {} has illegal modifiers {:#X}", method.name, method.access);
    }
    const int argument_slots = parameter_slots(method.descriptor) + (is_static ? 0 : 1);
    require(argument_slots <= kMaxParameterSlots, "Too many arguments in signature of method {}", method.name);
    check_attributes(method.attributes, kOnMethod);
    const int bodies = method.attributes.find("Code").data() != nullptr ? 1 : 0;
    require(bodies == (has_code ? 1 : 0), "Method {} has {} Code attributes", method.name, bodies);
    if (has_code) check_code(method, argument_slots);
  }

  void check_code(const MemberInfo& method, int argument_slots) const {
    const Code code = file_.code_of(method);
    const size_t length = code.bytes.size();
    require(length > 0 && length <= kMaxCodeLength, "Invalid method Code length {}", length);
    require(argument_slots <= code.max_locals, "Arguments can't fit into locals of method {}", method.name);
    for (const ExceptionHandler& handler : code.handlers) {
      require(handler.start < handler.end && handler.end <= std::ssize(code.bytes) &&
                  handler.handler < std::ssize(code.bytes),
              "Illegal exception table range in method {}", method.name);
      if (handler.catch_index != 0) pool_.require(handler.catch_index, kClass);
    }
    ByteReader reader(method.attributes.find("Code"));
    reader.take(8 + length + 2 + 8 * code.handlers.size());
    check_attributes(Attributes::read(pool_, reader), kInCode);
    require(reader.at_end(), "Code segment has wrong length in method {}", method.name);
    check_debugging_tables(code);
  }

  void check_debugging_tables(const Code& code) const {
    const auto code_length = std::ssize(code.bytes);
    std::set<std::array<int, 4>> variables;
    code.attributes.for_each([&](std::string_view table, Bytes body) {
      if (table == "LineNumberTable") {
        for (const auto& [start, line] : attribute_rows<2>(body))
          require(start < code_length, "Invalid pc in {}", table);
      }
      const bool has_descriptors = table == "LocalVariableTable";
      if (!has_descriptors && table != "LocalVariableTypeTable") return;
      for (const auto& [start, length, name, type, slot] : attribute_rows<5>(body)) {
        require(start < code_length && start + length <= code_length, "Invalid pc in {}", table);
        const std::string_view descriptor = has_descriptors ? pool_.utf8(type) : "Ljava/lang/Object;";
        check_field_signature(pool_.utf8(name), descriptor);
        require(slot + slot_count(basic_type(descriptor)) <= code.max_locals, "Invalid index {} in {}", slot, table);
        require(!has_descriptors || version_ < 49 || variables.insert({start, length, name, slot}).second,
                "Duplicated {} attribute entry '{}'", table, pool_.utf8(name));
      }
    });
  }

  void check_attributes(const Attributes& attributes, int place) const {
    std::bitset<std::size(kAttributeRules)> seen;
    attributes.for_each([&](std::string_view name, Bytes body) {
      const AttributeRule* rule = std::ranges::find(kAttributeRules, name, &AttributeRule::name);
      if (rule == std::end(kAttributeRules) || (rule->places & place) == 0) return;
      require(rule->may_repeat || !seen[rule - kAttributeRules], "Multiple {} attributes", name);
      seen.set(rule - kAttributeRules);
      if (rule->count_width != AttributeRule::kOtherShape) check_rows(*rule, body);
    });
  }

  void check_rows(const AttributeRule& shape, Bytes body) const {
    ByteReader reader(body);
    const size_t rows = shape.count_width == 0 ? 1 : shape.count_width == 1 ? reader.u1() : reader.u2();
    require(body.size() == shape.count_width + 2 * rows * shape.columns.size(), "Wrong {} attribute length {}",
            shape.name, body.size());
    for (size_t cell = 0; !reader.at_end(); cell++) {
      const char column = shape.columns[cell % shape.columns.size()];
      const int index = reader.u2();
      if (column == 'n' || (index == 0 && column >= 'a')) continue;
      pool_.require(index, column == 'U' || column == 'u' ? kUtf8 : column == 't' ? kNameAndType : kClass);
    }
  }

  // What the class says of its nest, its subclasses and its inner classes.
  void check_relatives() const {
    const auto has = [&](std::string_view name) { return file_.attributes.find(name).data() != nullptr; };
    require(!has("NestHost") || !has("NestMembers"), "Conflicting NestHost and NestMembers attributes");
    require(!has("PermittedSubclasses") || (file_.access & kAccFinal) == 0,
            "PermittedSubclasses attribute in final class");
    std::set<std::array<int, 4>> seen;
    for (const auto& row : attribute_rows<4>(file_.attributes.find("InnerClasses"))) {
      const auto [inner, outer, name, access] = row;
      require(inner != outer, "Class is both outer and inner class");
      require(outer == 0 || !pool_.text(outer).starts_with('['), "Outer class is an array class");
      require(version_ < 49 || seen.insert(row).second, "Duplicate entry in InnerClasses attribute");
      check_class_flags(meant_class_flags(access, version_));
    }
  }

  void check_bootstrap_methods() const {
    for (int i = 0; i < std::ssize(file_.bootstrap_methods); i++) {
      const BootstrapMethod method = file_.bootstrap_method(i);
      pool_.require(method.method_handle_index, kMethodHandle);
      for (const int argument : method.arguments) {
        require(is_loadable(pool_.tag(argument)), "Bad argument of bootstrap method {}", i);
      }
    }
  }

  void check_record() const {
    const Bytes body = file_.attributes.find("Record");
    if (body.data() == nullptr) return;
    ByteReader reader(body);
    for (int left = reader.u2(); left > 0; left--) {
      const int name = reader.u2();
      const int descriptor = reader.u2();
      pool_.require(name, kUtf8);
      pool_.require(descriptor, kUtf8);
      check_field_signature(pool_.utf8(name), pool_.utf8(descriptor));
      check_attributes(Attributes::read(pool_, reader), kOnComponent);
    }
    require(reader.at_end(), "Wrong Record attribute length {}", body.size());
  }

  const ClassFile& file_;
  const ConstantPool& pool_;
  int version_;
  bool is_interface_;
};

}  // namespace

void check_file_size(size_t size, std::string_view source) {
  require(size <= kMaxClassFileSize, "{} has {} bytes, and newvm's limit is {} MB", source, size,
          kMaxClassFileSize / kMB);
}

void check_format(const ClassFile& file) { FormatChecker(file).check(); }

uint16_t meant_class_flags(int written, int major_version) {
  constexpr int kKnown =
      kAccPublic | kAccFinal | kAccSuper | kAccInterface | kAccAbstract | kAccSynthetic | kAccAnnotation | kAccEnum;
  const int implied = (written & kAccInterface) != 0 && major_version < 50 ? kAccAbstract : 0;
  return (written & (major_version < 53 ? kKnown : kKnown | kAccModule)) | implied;
}

bool is_loadable(ConstantTag tag) {
  return (tag >= kInteger && tag <= kString) || (tag >= kMethodHandle && tag <= kDynamic);
}

}  // namespace newvm
