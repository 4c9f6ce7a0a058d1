// java.lang.Class: what a class is, and how it nests. Its members are in members.cpp, its loader in class_loader.cpp.
#include "vm/library/lang/class.h"

#include <algorithm>
#include <optional>

#include "vm/classes/access.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"
#include "vm/library/reflect/attributes.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constinit LibraryField class_name{"java/lang/Class", "name"};
constinit LibraryField class_modifiers{"java/lang/Class", "modifiers"};
constinit LibraryField class_is_primitive{"java/lang/Class", "primitive"};
constinit LibraryField signers{"java/lang/Class", "signers"};
constinit LibraryField pool_owner{"jdk/internal/reflect/ConstantPool", "constantPoolOop"};

bool is_instance(Thread&, Klass* klass, Object* object) {
  return object != nullptr && object->klass()->is_subtype_of(klass);
}
bool is_assignable_from(Thread&, Klass* klass, Klass* other) { return other == klass || other->is_subtype_of(klass); }
bool is_interface(Thread&, Klass* klass) { return klass->is_interface(); }
bool is_array(Thread&, Klass* klass) { return klass->is_array(); }
bool is_primitive(Thread&, Klass* klass) { return klass->kind == KlassKind::kPrimitive; }
bool is_hidden(Thread&, Klass* klass) { return klass->is_hidden; }
bool is_record(Thread&, Klass* klass) { return class_attribute(klass, "Record").data() != nullptr; }
Object* get_signers(Thread&, Object* mirror) { return signers.get(mirror); }
void set_signers(Thread&, Object* mirror, Object* array) { signers.set(mirror, array); }

Object* init_class_name(Thread& thread, Handle mirror) {
  class_name.set(mirror, intern(thread, klass_of_mirror(mirror.get())->external_name()));
  return class_name.get(mirror.get());
}

Object* superclass(Thread& thread, Klass* klass) {
  if (klass->is_array()) return mirror_of(thread, well_known.object);
  return klass->is_interface() || klass->super == nullptr ? nullptr : mirror_of(thread, klass->super);
}

Object* interfaces(Thread& thread, Klass* klass) {
  if (!klass->is_array()) return new_class_array(thread, klass->interfaces);
  Klass* const of_arrays[] = {well_known.cloneable, load_class(thread, boot_loader(), "java/io/Serializable")};
  return new_class_array(thread, of_arrays);
}

Object* primitive_class(Thread& thread, Object* name) {
  const std::string wanted = utf8_of(name);
  for (int type = static_cast<int>(BasicType::kBoolean); type <= static_cast<int>(BasicType::kLong); ++type) {
    Klass* klass = primitive_klass(static_cast<BasicType>(type));
    if (klass->name == wanted) return mirror_of(thread, klass);
  }
  return mirror_of(thread, primitive_klass(BasicType::kVoid));
}

// A row of the InnerClasses attribute.
struct InnerClass {
  std::string_view inner;
  std::string_view outer;  // empty for a local or anonymous class
  int simple_name_index;
  int access;
};

std::vector<InnerClass> inner_classes(const Klass* klass) {
  AttributeReader reader(class_attribute(klass, "InnerClasses"));
  const auto name = [&] {
    const int index = reader.u2();
    return klass->pool().tag(index) == ConstantTag::kClass ? klass->pool().text(index) : std::string_view();
  };
  std::vector<InnerClass> rows(reader.u2());
  for (InnerClass& row : rows) row = {name(), name(), reader.u2(), reader.u2()};
  return rows;
}

std::optional<InnerClass> own_row(const Klass* klass) {
  for (const InnerClass& row : inner_classes(klass)) {
    if (row.inner == klass->name) return row;
  }
  return std::nullopt;
}

// As the source had them: the class file's own flags know nothing of private, protected or static classes.
int32_t modifiers_of(const Klass* klass) {
  constexpr int32_t kVisibility = kAccPublic | kAccPrivate | kAccProtected;
  if (klass->kind == KlassKind::kPrimitive) return kAccPublic | kAccAbstract | kAccFinal;
  if (klass->is_array()) return (modifiers_of(klass->element) & kVisibility) | kAccAbstract | kAccFinal;
  const std::optional<InnerClass> row = own_row(klass);
  return (row ? row->access : klass->access) & ~(kAccSuper | kAccModule);
}

int32_t modifiers(Thread&, Klass* klass) {
  if (klass->record->modifiers < 0) klass->record->modifiers = modifiers_of(klass);
  return klass->record->modifiers;
}
int32_t access_flags(Thread&, Klass* klass) { return klass->file != nullptr ? klass->access : modifiers_of(klass); }

// A primitive type counts as of the library's own version.
int32_t class_file_version(Thread&, Klass* klass) {
  const ClassFile& file = *(klass->file != nullptr ? klass : well_known.object)->file;
  return file.minor_version << 16 | file.major_version;
}

Object* declaring_class(Thread& thread, Klass* klass) {
  const std::optional<InnerClass> row = own_row(klass);
  return row && !row->outer.empty() ? mirror_of(thread, load_class(thread, klass->loader, row->outer)) : nullptr;
}

Object* simple_binary_name(Thread& thread, Klass* klass) {
  const std::optional<InnerClass> row = own_row(klass);
  return row ? pool_string(thread, klass, row->simple_name_index) : nullptr;
}

Object* declared_classes(Thread& thread, Klass* klass) {
  std::vector<Klass*> members;
  for (const InnerClass& row : inner_classes(klass)) {
    if (row.outer == klass->name) members.push_back(load_class(thread, klass->loader, row.inner));
  }
  return new_class_array(thread, members);
}

// The class, and the name and descriptor of the method if there is one.
Object* enclosing_method(Thread& thread, Klass* klass) {
  AttributeReader reader(class_attribute(klass, "EnclosingMethod"));
  const int outer = reader.u2();
  const int method = reader.u2();
  if (outer == 0 || klass->pool().tag(outer) != ConstantTag::kClass) return nullptr;
  return new_array_of(thread, well_known.object, 3, [&](size_t index) -> Object* {
    if (index == 0) return mirror_of(thread, load_class(thread, klass->loader, klass->pool().text(outer)));
    if (klass->pool().tag(method) != ConstantTag::kNameAndType) return nullptr;
    const MemberRef member = klass->pool().name_and_type(method);
    return intern(thread, index == 1 ? member.name : member.descriptor);
  });
}

// A listed class that cannot be loaded is left out.
std::vector<Klass*> loadable_classes(Thread& thread, const Klass* klass, std::string_view attribute) {
  std::vector<Klass*> loaded;
  for (const std::string_view name : class_names_in(klass, class_attribute(klass, attribute))) {
    try {
      loaded.push_back(load_class(thread, klass->loader, name));
    } catch (const JavaException&) {
      if (is_instance_of(thread.exception, "java/lang/VirtualMachineError")) throw;
      take_exception(thread);
    }
  }
  return loaded;
}

Object* nest_host(Thread& thread, Klass* klass) { return mirror_of(thread, nest_host_of(thread, klass)); }

Object* nest_members(Thread& thread, Klass* klass) {
  Klass* host = nest_host_of(thread, klass);
  std::vector<Klass*> nest = {host};
  for (Klass* member : loadable_classes(thread, host, "NestMembers")) {
    if (nest_host_of(thread, member) == host) nest.push_back(member);
  }
  return new_class_array(thread, nest);
}

Object* permitted_subclasses(Thread& thread, Klass* klass) {
  if (class_attribute(klass, "PermittedSubclasses").data() == nullptr) return nullptr;
  return new_class_array(thread, loadable_classes(thread, klass, "PermittedSubclasses"));
}

Object* generic_signature(Thread& thread, Klass* klass) {
  return klass->file == nullptr ? nullptr : signature_in(thread, klass, klass->file->attributes);
}

Object* raw_annotations(Thread& thread, Klass* klass) {
  return new_byte_array(thread, class_attribute(klass, "RuntimeVisibleAnnotations"));
}

Object* raw_type_annotations(Thread& thread, Klass* klass) {
  return new_byte_array(thread, class_attribute(klass, "RuntimeVisibleTypeAnnotations"));
}

bool has_static_initializer(Thread&, Klass* klass) { return klass->find_method("<clinit>", "()V") != nullptr; }

// The library parses annotations itself, and looks their constants up through this object.
Object* constant_pool(Thread& thread, Handle mirror) {
  if (klass_of_mirror(mirror.get())->file == nullptr) return nullptr;
  Object* pool = construct(thread, "jdk/internal/reflect/ConstantPool", "()V");
  pool_owner.set(pool, mirror.get());
  return pool;
}

template <ConstantTag kTag>
Slot constant_at(Thread& thread, Object* /*pool*/, Klass* klass, int32_t index) {
  if (klass->pool().tag(index) != kTag) {
    throw_new(thread, "java/lang/IllegalArgumentException", "Wrong type at constant pool index");
  }
  return kTag == ConstantTag::kUtf8 ? pool_string(thread, klass, index) : klass->pool().number(index);
}

const NativeClass kClassNatives = {
    "java/lang/Class",
    native<is_instance>("isInstance"),
    native<is_assignable_from>("isAssignableFrom"),
    native<is_interface>("isInterface").until(17),
    native<is_array>("isArray").until(17),
    native<is_primitive>("isPrimitive").until(17),
    native<is_hidden>("isHidden"),
    native<is_record>("isRecord0"),
    native<get_signers>("getSigners").until(17),
    native<set_signers>("setSigners").until(17),
    native<init_class_name>("initClassName"),
    native<superclass>("getSuperclass"),
    native<interfaces>("getInterfaces0"),
    native<primitive_class>("getPrimitiveClass"),
    native<modifiers>("getModifiers").until(17),
    native<declaring_class>("getDeclaringClass0"),
    native<simple_binary_name>("getSimpleBinaryName0"),
    native<declared_classes>("getDeclaredClasses0"),
    native<enclosing_method>("getEnclosingMethod0"),
    native<nest_host>("getNestHost0"),
    native<nest_members>("getNestMembers0"),
    native<permitted_subclasses>("getPermittedSubclasses0"),
    native<generic_signature>("getGenericSignature0"),
    native<raw_annotations>("getRawAnnotations"),
    native<raw_type_annotations>("getRawTypeAnnotations"),
    native<constant_pool>("getConstantPool"),
    native<class_file_version>("getClassFileVersion0").since(25),
    native<access_flags>("getClassAccessFlagsRaw0").since(25),
};

const NativeClass kClassAccessNatives = {"jdk/internal/reflect/Reflection", native<access_flags>("getClassAccessFlags"),
                                         native<are_nestmates>("areNestMates")};

const NativeClass kConstantPoolNatives = {
    "jdk/internal/reflect/ConstantPool",
    native<constant_at<ConstantTag::kUtf8>>("getUTF8At0"),
    native<constant_at<ConstantTag::kInteger>>("getIntAt0"),
    native<constant_at<ConstantTag::kLong>>("getLongAt0"),
    native<constant_at<ConstantTag::kFloat>>("getFloatAt0"),
    native<constant_at<ConstantTag::kDouble>>("getDoubleAt0"),
};

const NativeClass kObjectStreamClassNatives = {
    "java/io/ObjectStreamClass",
    native<do_nothing>("initNative"),  // it sets JNI up
    native<has_static_initializer>("hasStaticInitializer"),
};

}  // namespace

void fill_in_modifiers(const Klass& klass, Object* mirror) {
  class_modifiers.of<char16_t>(mirror) = static_cast<char16_t>(modifiers_of(&klass));
  class_is_primitive.of<bool>(mirror) = klass.kind == KlassKind::kPrimitive;
}

}  // namespace newvm
