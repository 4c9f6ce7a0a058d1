// java.lang.invoke.MethodHandleNatives: what a MemberName stands for, and the targets of call sites.
#include "vm/base/events.h"
#include "vm/classes/descriptions.h"
#include "vm/classes/linkers.h"
#include "vm/classes/resolution.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/bootstraps.h"
#include "vm/invoke/method_handles.h"
#include "vm/library/reflect/members.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constinit LibraryField member_class{"java/lang/invoke/MemberName", "clazz"};
constinit LibraryField member_name{"java/lang/invoke/MemberName", "name"};
constinit LibraryField member_type{"java/lang/invoke/MemberName", "type"};
constinit LibraryField member_flags{"java/lang/invoke/MemberName", "flags"};
constinit LibraryField member_method{"java/lang/invoke/MemberName", "method"};
constinit LibraryField type_result{"java/lang/invoke/MethodType", "rtype"};
constinit LibraryField type_parameters{"java/lang/invoke/MethodType", "ptypes"};
constinit LibraryField site_target{"java/lang/invoke/CallSite", "target"};

// MemberName.flags has the modifiers in its low half.
enum MemberFlag : int32_t {
  kMemberIsMethod = 0x10000,
  kMemberIsConstructor = 0x20000,
  kMemberIsField = 0x40000,
  kMemberIsCallerSensitive = 0x100000,
  kMemberIsTrustedFinal = 0x200000,
};
constexpr int kKindShift = 24;

int reference_kind_of(const Object* member) { return member_flags.of<int32_t>(member) >> kKindShift & 0xf; }
bool names_field(const Object* member) { return (member_flags.of<int32_t>(member) & kMemberIsField) != 0; }

// Of a Class or a MethodType.
std::string descriptor_of_type(const Object* type) {
  if (type->klass() == well_known.klass) {
    Klass* klass = klass_of_mirror(type);
    if (klass->kind != KlassKind::kPrimitive) return descriptor_of(klass->name);
    return klass->element_type == BasicType::kVoid ? "V" : std::string(array_klass_of(klass)->name.substr(1));
  }
  std::string descriptor = "(";
  const Object* parameters = type_parameters.get(type);
  for (int32_t i = 0; i < parameters->length(); ++i) descriptor += descriptor_of_type(parameters->element(i));
  return descriptor + ")" + descriptor_of_type(type_result.get(type));
}

void describe_field(Thread& thread, Handle member, const Field& field, bool is_setter) {
  member_class.set(member, mirror_of(thread, field.holder));
  const bool in_record = field.holder->file->attributes.find("Record").data() != nullptr;
  const bool trusted = field.is(kAccFinal) && (field.is_static() || field.holder->is_hidden || in_record);
  const int32_t kind = (is_setter ? kRefPutField : kRefGetField) + (field.is_static() ? 1 : 0);
  member_flags.of<int32_t>(member.get()) =
      field.access | kMemberIsField | (trusted ? kMemberIsTrustedFinal : 0) | kind << kKindShift;
  vm_target_of(member.get()) = const_cast<Field*>(&field);
}

void set_method(Thread& thread, Handle member, Method& method) {
  member_method.set(member, resolved_method_name(thread, method));
  vm_target_of(member.get()) = &method;
}

void describe_call(Thread& thread, Handle member, const CallTarget& target) {
  const Method& method = *target.method;
  // To the library, an interface's method that is named through a class is a virtual method of that class.
  const bool by_interface = target.dispatch == CallTarget::kItable && target.named->is_interface();
  Klass* holder = target.dispatch == CallTarget::kItable && !by_interface ? target.named : method.holder;
  const int32_t kind = method.is_static()                       ? kRefInvokeStatic
                       : target.dispatch == CallTarget::kDirect ? kRefInvokeSpecial
                       : by_interface                           ? kRefInvokeInterface
                                                                : kRefInvokeVirtual;
  member_class.set(member, mirror_of(thread, holder));
  member_flags.of<int32_t>(member.get()) =
      method.access | (method.is_constructor() ? kMemberIsConstructor : kMemberIsMethod) | kind << kKindShift |
      (method.has(MethodTrait::kCallerSensitive) ? kMemberIsCallerSensitive : 0);
  set_method(thread, member, *target.method);
}

// Of the signature-polymorphic methods only invokeBasic and the linkTo methods can be called as they are.
bool resolve_linker(Thread& thread, Handle member, const Method& declared, std::string_view descriptor) {
  Method* linker = handle_linker(thread, declared.name, descriptor);
  if (linker == nullptr) return false;
  const int32_t kind = declared.is_static() ? kRefInvokeStatic : kRefInvokeSpecial;
  member_flags.of<int32_t>(member.get()) = (declared.access & ~kAccVarargs) | kMemberIsMethod | kind << kKindShift;
  set_method(thread, member, *linker);
  return true;
}

// The library checks access too, by the Lookup's modes. Without a caller, a class of the JDK asks, which may use all.
void resolve_or_throw(Thread& thread, Handle member, Klass& caller, Klass& named, const MemberRef& wanted) {
  constexpr Opcode kInvokes[] = {Opcode::kInvokevirtual, Opcode::kInvokestatic, Opcode::kInvokespecial,
                                 Opcode::kInvokespecial, Opcode::kInvokeinterface};
  const int kind = reference_kind_of(member.get());
  link_class(thread, &named);
  if (names_field(member.get())) {
    const Field* field = look_up_field(named, wanted.name, wanted.descriptor);
    if (field == nullptr) throw_new(thread, "java/lang/NoSuchFieldError", describe_missing_field(named, wanted));
    return describe_field(thread, member, *field, kind >= kRefPutField);
  }
  if (const Method* declared = signature_polymorphic(named, wanted.name)) {
    if (resolve_linker(thread, member, *declared, wanted.descriptor)) return;
    throw_new(thread, "java/lang/NoSuchMethodError", "method resolution failed");
  }
  if (wanted.name == "<clinit>") throw_new(thread, "java/lang/NoSuchMethodError", "method resolution failed");
  describe_call(thread, member,
                resolve_named_method(thread, caller, named, wanted, kInvokes[kind - kRefInvokeVirtual]));
}

Object* resolve_member(Thread& thread, Handle member, Object* caller, int32_t /*modes*/, bool speculative) {
  if (member_method.get(member.get()) != nullptr) return member.get();
  const Untraced untraced;
  const std::string name = modified_utf8_of(member_name.get(member.get()));
  const std::string descriptor = descriptor_of_type(member_type.get(member.get()));
  try {
    resolve_or_throw(thread, member, caller != nullptr ? *klass_of_mirror(caller) : *well_known.object,
                     *klass_of_mirror(member_class.get(member.get())), {0, name, descriptor});
    return member.get();
  } catch (const JavaException&) {
    if (!speculative) throw;
    take_exception(thread);
    return nullptr;
  }
}

// From a Field, Method or Constructor. The library deals with a signature-polymorphic method, if it is left as it is.
void init_member(Thread& thread, Handle member, Object* reflected) {
  const Untraced untraced;
  if (is_instance_of(reflected, "java/lang/reflect/Field")) {
    return describe_field(thread, member, reflected_field(reflected), false);
  }
  Method& method = reflected_method(reflected);
  if (signature_polymorphic(*method.holder, method.name) != nullptr) return;
  describe_call(thread, member, call_target(method, method.holder, Opcode::kInvokevirtual));
}

const Field& field_of(const Object* member) { return *static_cast<const Field*>(vm_target_of(member)); }

// Fills in what the library has left out. It makes a type of a descriptor by itself.
void expand_member(Thread& thread, Handle member) {
  const auto fill = [&](const auto& target) {
    if (member_class.get(member.get()) == nullptr) member_class.set(member, mirror_of(thread, target.holder));
    if (member_name.get(member.get()) == nullptr) member_name.set(member, intern(thread, target.name));
    if (member_type.get(member.get()) == nullptr) member_type.set(member, intern(thread, target.descriptor));
  };
  if (vm_target_of(member.get()) == nullptr) throw_new(thread, "java/lang/InternalError", "nothing to expand");
  names_field(member.get()) ? fill(field_of(member.get())) : fill(*static_cast<Method*>(vm_target_of(member.get())));
}

// Only the library's assertions ask: a field's offset and class, or a method's index in its table and the member.
Object* member_vm_info(Thread& thread, Handle member) {
  const int kind = reference_kind_of(member.get());
  const bool dispatches = kind == kRefInvokeVirtual || kind == kRefInvokeInterface;
  const int64_t index = names_field(member.get()) ? field_of(member.get()).offset
                        : dispatches              ? static_cast<Method*>(vm_target_of(member.get()))->table_index
                                                  : -1;
  return new_array_of(thread, well_known.object, 2, [&](size_t i) {
    if (i == 0) return box(thread, {BasicType::kLong, index});
    return names_field(member.get()) ? member_class.get(member.get()) : member.get();
  });
}

int64_t member_offset(Thread&, Object* member) { return field_of(member).offset; }

// Static fields are in the mirror.
Object* static_field_base(Thread&, Object* member) { return member_class.get(member); }

// Compiled code reads the target each time, so there is none to throw away.
void set_site_target(Thread&, Object* site, Object* target) {
  std::atomic_thread_fence(std::memory_order_release);
  site_target.set(site, target);
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

void refuse_reflective_call(Thread& thread) {
  throw_new(thread, "java/lang/UnsupportedOperationException", "cannot reflectively invoke MethodHandle");
}

const NativeClass kMemberNameNatives = {
    "java/lang/invoke/MethodHandleNatives",
    native<resolve_member>("resolve"),
    native<init_member>("init"),
    native<expand_member>("expand"),
    native<member_vm_info>("getMemberVMInfo"),
    native<member_offset>("objectFieldOffset"),
    native<member_offset>("staticFieldOffset"),
    native<static_field_base>("staticFieldBase"),
    native<set_site_target>("setCallSiteTargetNormal"),
    native<set_site_target>("setCallSiteTargetVolatile"),
    // No compiled code depends on a call site, so nothing is kept for one.
    native<do_nothing>("clearCallSiteContext").until(17),
    // An assertion compares the constants that the VM has a list of with the library's, and there is no such list.
    native<always<0>>("getNamedCon"),
};

// A call in bytecode is linked to other code, so only reflection arrives here.
const NativeClass kMethodHandleNatives = {kMethodHandleClass, native<refuse_reflective_call>("invoke"),
                                          native<refuse_reflective_call>("invokeExact")};

}  // namespace
}  // namespace newvm
