// Library methods that are built from a few nodes instead of being called.
#include "jit/builder/builder.h"
#include "vm/base/flags.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/classes.h"

namespace newvm::jit {
namespace {

struct Operation {
  std::string_view holder, name, descriptor;
  Op op;
};

constexpr Operation kOperations[] = {
    {"java/lang/Math", "min", "(II)I", Op::kMin},
    {"java/lang/Math", "min", "(JJ)J", Op::kMin},
    {"java/lang/Math", "max", "(II)I", Op::kMax},
    {"java/lang/Math", "max", "(JJ)J", Op::kMax},
    {"java/lang/Math", "sqrt", "(D)D", Op::kSqrt},
    {"java/lang/StrictMath", "sqrt", "(D)D", Op::kSqrt},
    {"java/lang/Float", "floatToRawIntBits", "(F)I", Op::kBitCast},
    {"java/lang/Float", "intBitsToFloat", "(I)F", Op::kBitCast},
    {"java/lang/Double", "doubleToRawLongBits", "(D)J", Op::kBitCast},
    {"java/lang/Double", "longBitsToDouble", "(J)D", Op::kBitCast},
};

struct BoxCache {
  std::string_view box, descriptor, holder;
  int64_t least;
};

constexpr BoxCache kBoxCaches[] = {
    {"java/lang/Integer", "(I)Ljava/lang/Integer;", "java/lang/Integer$IntegerCache", -128},
    {"java/lang/Long", "(J)Ljava/lang/Long;", "java/lang/Long$LongCache", -128},
    {"java/lang/Short", "(S)Ljava/lang/Short;", "java/lang/Short$ShortCache", -128},
    {"java/lang/Character", "(C)Ljava/lang/Character;", "java/lang/Character$CharacterCache", 0},
};

}  // namespace

bool Builder::intrinsic(Method& callee) {
  const std::string_view holder = callee.holder->name;
  if (callee.holder->is_user) return false;
  for (const Operation& operation : kOperations) {
    if (operation.name != callee.name || operation.holder != holder || operation.descriptor != callee.descriptor)
      continue;
    std::vector<Node*> operands{pop()};
    if (operation.op == Op::kMin || operation.op == Op::kMax) operands.push_back(pop());
    push(add(operation.op, type_of(callee.result), std::move(operands)));
    return true;
  }
  for (const BoxCache& cache : kBoxCaches) {
    if (holder == cache.box && callee.name == "valueOf" && callee.descriptor == cache.descriptor) {
      return box(callee, find_loaded_class(boot_loader(), cache.holder), cache.least);
    }
  }
  if (callee.holder == well_known.object && callee.is_constructor()) return object_init();
  if (callee.holder == well_known.object && callee.name == "getClass") return get_class();
  if (callee.holder == well_known.object && callee.name == "clone") return array_clone();
  if (callee.holder == well_known.klass) return ask_known_class(callee);
  if (holder == "java/lang/System" && callee.name == "arraycopy") return array_copy();
  if (holder == "java/lang/Thread" && callee.name == "currentThread") {
    push(add({.op = Op::kLoadThread, .type = Type::kRef, .value = offsetof(Thread, java_thread), .non_null = true}));
    return true;
  }
  return false;
}

// Object.<init> is empty, but it is where an object with a finalizer is registered. That is left to the interpreter.
bool Builder::object_init() {
  Node* object = slots_.back();
  if (object->klass != nullptr ? object->klass->has_finalizer : trap_count(Trap::kReceiver) != 0) return false;
  guard(Trap::kReceiver, Condition::kEq,
        load_raw(load_klass(object), offsetof(Klass, has_finalizer), BasicType::kBoolean), graph_.int_constant(0));
  pop();
  return true;
}

// Whether a box comes from the cache matters only where it escapes, so escape analysis is left to ask.
bool Builder::box(Method& value_of, Klass* cache_holder, int64_t least) {
  if (!flags.DoEscapeAnalysis || cache_holder == nullptr || !cache_holder->is_initialized() ||
      slots_[slots_.size() - value_of.argument_slots]->is_constant()) {
    return false;
  }
  const Field* field = cache_holder->find_field("cache");
  Node* cache = add({.op = Op::kLoad,
                     .type = Type::kRef,
                     .in = {graph_.object(&cache_holder->mirror)},
                     .value = field->offset,
                     .access = field->type,
                     .constancy = Constancy::kFinal,
                     .field = field});
  checkpointed_ = nullptr;  // an OutOfMemoryError must come from this very call
  checkpoint();
  Node* number = narrow(pop(), value_of.holder->find_field("value")->type);
  push(add({.op = Op::kBox,
            .type = Type::kRef,
            .in = {number, cache},
            .value = least,
            .klass = value_of.holder,
            .non_null = true}));
  compilation_.call_sites.push_back(with_state({Op::kCheckpoint}).state);
  slots_.back()->position = {&value_of, 0, compilation_.call_sites.back().get()};
  return true;
}

// With nothing known of the arrays, the guess is references that need no check each: library code mostly moves those.
bool Builder::array_copy() {
  constexpr int kArguments = 5;
  const std::vector<Node*> arguments(slots_.end() - kArguments, slots_.end());
  Node* from = arguments[0];
  Node* to = arguments[2];
  Node* length = arguments[4];
  const Klass* klass = from->klass != nullptr ? from->klass : to->klass;
  if (!may_guess(Trap::kRangeCheck) || (klass != nullptr && !klass->is_array())) return false;
  const auto require = [&](Condition condition, Node* x, Node* y) { guard(Trap::kRangeCheck, condition, x, y); };
  require(Condition::kNe, from, graph_.null());
  require(Condition::kNe, to, graph_.null());
  const bool of_primitives = klass != nullptr && klass->kind == KlassKind::kPrimitiveArray;
  if (of_primitives) {
    for (Node* array : {from, to}) require(Condition::kEq, load_klass(array), graph_.pointer(klass));
  } else {
    require(Condition::kEq, load_raw(load_klass(from), offsetof(Klass, kind), BasicType::kByte),
            graph_.int_constant(static_cast<int>(KlassKind::kObjectArray)));
    Node* is_same = add(Op::kSetIf, Type::kInt, {load_klass(to), load_klass(from)});
    Node* takes_all = add(Op::kSetIf, Type::kInt, {load_klass(to), graph_.pointer(array_klass_of(well_known.object))});
    require(Condition::kNe, add(Op::kOr, Type::kInt, {is_same, takes_all}), graph_.int_constant(0));
  }
  require(Condition::kGe, length, graph_.int_constant(0));
  for (const int array : {0, 2}) {
    Node* index = arguments[array + 1];
    require(Condition::kGe, index, graph_.int_constant(0));
    require(Condition::kLe, length,
            add(Op::kSub, Type::kInt, {add(Op::kArrayLength, Type::kInt, {arguments[array]}), index}));
  }
  checkpoint();
  add({.op = Op::kArrayCopy, .in = arguments, .access = of_primitives ? element_access(*klass) : BasicType::kObject});
  slots_.resize(slots_.size() - kArguments);
  return true;
}

bool Builder::array_clone() {
  Node* original = slots_.back();
  Klass* klass = original->klass;
  if (klass == nullptr || !klass->is_array()) return false;
  Node* length = add(Op::kArrayLength, Type::kInt, {pop()});
  checkpoint();
  Node* copy = create_rows(klass, {&length, 1});
  Node* start = graph_.int_constant(0);
  add({.op = Op::kArrayCopy, .in = {original, start, copy, start, length}, .access = element_access(*klass)});
  push(copy);
  return true;
}

bool Builder::ask_known_class(const Method& question) {
  const Node* mirror = question.is(kAccNative) && !question.is_static() ? receiver_of(question) : nullptr;
  if (mirror == nullptr || mirror->op != Op::kObject || mirror->klass != well_known.klass) return false;
  const Klass* klass = klass_of_mirror(mirror->object());
  if (question.name == "isInstance" && klass->kind != KlassKind::kPrimitive) {
    Node* object = pop();
    slots_.back() = is_instance(object, klass);
    return true;
  }
  const std::pair<std::string_view, bool> answers[] = {{"isPrimitive", klass->kind == KlassKind::kPrimitive},
                                                       {"isArray", klass->is_array()},
                                                       {"isInterface", klass->is_interface()}};
  for (const auto& [name, answer] : answers) {
    if (question.name != name) continue;
    slots_.back() = graph_.int_constant(answer ? 1 : 0);
    return true;
  }
  return false;
}

bool Builder::get_class() {
  Klass* known = slots_.back()->klass;
  if (known != nullptr && known->mirror != nullptr) {
    slots_.back() = graph_.object(&known->mirror);
    return true;
  }
  // An array klass gets its mirror when first asked for it.
  if (trap_count(Trap::kUnresolved) > 1) return false;
  Node* mirror = add({.op = Op::kLoadMirror, .type = Type::kRef, .in = {load_klass(pop())}, .klass = well_known.klass});
  guard(Trap::kUnresolved, Condition::kNe, mirror, graph_.null());
  push(mirror);
  return true;
}

}  // namespace newvm::jit
