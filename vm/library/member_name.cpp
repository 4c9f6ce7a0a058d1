// java.lang.invoke.MethodHandleNatives, as far as finding a field for a VarHandle goes. The library checks access.
#include "vm/classes/resolution.h"
#include "vm/classes/strings.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

constinit LibraryField member_class{"java/lang/invoke/MemberName", "clazz"};
constinit LibraryField member_name{"java/lang/invoke/MemberName", "name"};
constinit LibraryField member_type{"java/lang/invoke/MemberName", "type"};
constinit LibraryField member_flags{"java/lang/invoke/MemberName", "flags"};
constinit LibraryField reflected_class{"java/lang/reflect/Field", "clazz"};
constinit LibraryField reflected_name{"java/lang/reflect/Field", "name"};
constinit LibraryField reflected_type{"java/lang/reflect/Field", "type"};

// MemberName.flags has the modifiers in its low half.
constexpr int32_t kIsField = 0x40000;
constexpr int32_t kTrustedFinal = 0x200000;
constexpr int kKindShift = 24;
constexpr int32_t kGetField = 1;
constexpr int32_t kPutField = 3;  // the kind for a static field is one more

[[noreturn]] void refuse(Thread& thread) {
  throw_new(thread, "java/lang/UnsupportedOperationException", "newvm does not support general method handles");
}

const Field& find_field(Thread& thread, const Object* holder, const Object* name, const Object* type) {
  Klass* type_klass = klass_of_mirror(type);
  const std::string field_name = modified_utf8_of(name);
  const std::string descriptor = type_klass->kind == KlassKind::kPrimitive
                                     ? std::string(array_klass_of(type_klass)->name.substr(1))
                                     : descriptor_of(type_klass->name);
  const Field* field = look_up_field(*klass_of_mirror(holder), field_name, descriptor);
  if (field == nullptr) throw_new(thread, "java/lang/NoSuchFieldError", field_name);
  return *field;
}

const Field& field_of(Thread& thread, const Object* member) {
  if ((member_flags.of<int32_t>(member) & kIsField) == 0) refuse(thread);
  const Object* type = member_type.get(member);
  if (klass_of_mirror(type) == primitive_klass(BasicType::kVoid)) throw_new(thread, "java/lang/NoSuchFieldError");
  return find_field(thread, member_class.get(member), member_name.get(member), type);
}

void describe(Thread& thread, Handle member, const Field& field, bool is_setter) {
  Object* holder = mirror_of(thread, field.holder);
  member_class.set(member.get(), holder);
  const bool in_record = field.holder->super != nullptr && field.holder->super->name == "java/lang/Record";
  const bool trusted = field.is(kAccFinal) && (field.is_static() || field.holder->is_hidden || in_record);
  const int32_t kind = (is_setter ? kPutField : kGetField) + (field.is_static() ? 1 : 0);
  member_flags.of<int32_t>(member.get()) = field.access | kIsField | (trusted ? kTrustedFinal : 0) | kind << kKindShift;
}

Object* resolve(Thread& thread, Handle member) {
  const bool is_setter = member_flags.of<int32_t>(member.get()) >> kKindShift >= kPutField;
  describe(thread, member, field_of(thread, member.get()), is_setter);
  return member.get();
}

void init(Thread& thread, Handle member, Object* reflected) {
  if (!is_instance_of(reflected, "java/lang/reflect/Field")) refuse(thread);
  const Field& field =
      find_field(thread, reflected_class.get(reflected), reflected_name.get(reflected), reflected_type.get(reflected));
  describe(thread, member, field, false);
}

int64_t member_offset(Thread& thread, Object* member) { return field_of(thread, member).offset; }

// Static fields are in the mirror.
Object* static_field_base(Thread&, Object* member) { return member_class.get(member); }

const NativeClass kMemberNameNatives = {
    "java/lang/invoke/MethodHandleNatives",
    native<resolve>("resolve"),
    native<init>("init"),
    native<member_offset>("objectFieldOffset"),
    native<member_offset>("staticFieldOffset"),
    native<static_field_base>("staticFieldBase"),
};

}  // namespace
}  // namespace newvm
