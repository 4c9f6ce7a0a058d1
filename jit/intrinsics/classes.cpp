// What a Class says of itself. Of a constant class, each answer is a constant.
#include "vm/classes/classes.h"

#include "jit/intrinsics/intrinsic.h"
#include "vm/classes/klass_record.h"

namespace newvm::jit {
namespace {

Node* klass_byte(Intrinsic& call, size_t offset) {
  return call.load_raw(call.klass_behind(call[0]), offset, BasicType::kByte);
}

template <KlassKind kFirst, KlassKind kLast>
void class_is_of_kind(Intrinsic& call) {
  Node* kind = call.add(Op::kSub, klass_byte(call, offsetof(Klass, kind)), call.integer(static_cast<int>(kFirst)));
  call.give(call.set_if(Condition::kBelow, kind, call.integer(static_cast<int>(kLast) - static_cast<int>(kFirst) + 1)));
}

void class_is_interface(Intrinsic& call) {
  Node* access = call.load_raw(call.klass_behind(call[0]), offsetof(Klass, access), BasicType::kChar);
  call.give(call.set_if(Condition::kNe, call.add(Op::kAnd, access, call.integer(kAccInterface)), call.integer(0)));
}

void class_is_hidden(Intrinsic& call) { call.give(klass_byte(call, offsetof(Klass, is_hidden))); }

// Java 17's native works them out when first asked.
void class_modifiers(Intrinsic& call) {
  if (call.callee.has_bytecode()) return;
  Node* record = call.load_raw(call.klass_behind(call[0]), offsetof(Klass, record), BasicType::kLong);
  Node* modifiers = call.load_variable(record, offsetof(KlassRecord, modifiers), BasicType::kInt);
  call.test(Condition::kGe, modifiers, call.integer(0));
  call.give(modifiers);
}

// Reflection.getClassAccessFlags. An array or a primitive type has no class file to take them from.
void class_file_flags(Intrinsic& call) {
  call.require_non_null(call[0]);
  call.require(Condition::kEq, klass_byte(call, offsetof(Klass, kind)),
               call.integer(static_cast<int>(KlassKind::kInstance)));
  call.give(call.load_raw(call.klass_behind(call[0]), offsetof(Klass, access), BasicType::kChar));
}

// The native sets the field when it is first asked.
void class_module(Intrinsic& call) {
  Node* module = call.load(call[0], *well_known.klass->find_field("module"));
  call.test(Condition::kNe, module, call.graph.null());
  call.give(module);
}

// It is null unless the class is an array's.
void class_component(Intrinsic& call) {
  Node* component = call.load(call[0], *well_known.klass->find_field("componentType"), Constancy::kFinal);
  if (!component->is_blockless()) component->klass = well_known.klass;
  call.give(component);
}

// The builder's short cuts hold only among reference types.
void give_subtype(Intrinsic& call, Node* klass, Node* other) {
  const Klass* known = constant_klass(other);
  if (known != nullptr && known->kind != KlassKind::kPrimitive && known != well_known.object) {
    return call.give(call.is_subtype(klass, known));
  }
  call.give(call.add({Op::kIsSubtype, Type::kInt, {klass, other}}));
}

void class_is_instance(Intrinsic& call) {
  Node* klass = call.klass_behind(call[0]);
  if (const Klass* known = constant_klass(klass)) {
    return call.give(known->kind == KlassKind::kPrimitive ? call.integer(0) : call.is_instance(call[1], known));
  }
  constexpr double kNulls = 0.05;
  call.when(Condition::kEq, call[1], call.graph.null(), kNulls, [&] { call.give(call.integer(0)); });
  give_subtype(call, call.klass_of(call[1]), klass);
}

void class_is_assignable(Intrinsic& call) {
  call.require_non_null(call[1]);
  Node* other = call.klass_behind(call[1]);
  Node* klass = call.klass_behind(call[0]);
  call.when(Condition::kEq, klass, other, 0.5, [&] { call.give(call.integer(1)); });
  give_subtype(call, other, klass);
}

// Known where the method that asks has been inlined into the program's own code.
void class_of_caller(Intrinsic& call) {
  const FrameState* caller = call.position().caller;
  if (caller != nullptr && caller->method->holder->is_user && !caller->method->has(MethodTrait::kAdapter)) {
    call.give(call.graph.object(&caller->method->holder->mirror));
  }
}

constexpr std::string_view kClassClass = "java/lang/Class";

constexpr IntrinsicEntry kClassIntrinsics[] = {
    {kClassClass, "isArray", "", class_is_of_kind<KlassKind::kObjectArray, KlassKind::kPrimitiveArray>},
    {kClassClass, "isPrimitive", "", class_is_of_kind<KlassKind::kPrimitive, KlassKind::kPrimitive>},
    {kClassClass, "isInterface", "", class_is_interface},
    {kClassClass, "isHidden", "", class_is_hidden},
    {kClassClass, "getModifiers", "", class_modifiers},
    {kClassClass, "getModule", "", class_module},
    {kClassClass, "getComponentType", "", class_component},
    {kClassClass, "componentType", "", class_component},
    {kClassClass, "isInstance", "", class_is_instance},
    {kClassClass, "isAssignableFrom", "", class_is_assignable},
    {"jdk/internal/reflect/Reflection", "getClassAccessFlags", "", class_file_flags},
    {"jdk/internal/reflect/Reflection", "getCallerClass", "", class_of_caller},
};

}  // namespace

IntrinsicTable class_intrinsics() { return kClassIntrinsics; }

}  // namespace newvm::jit
