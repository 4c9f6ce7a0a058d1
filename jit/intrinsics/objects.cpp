// Object's natives, and the ways to make an instance with no `new` in the program.
#include <cstring>

#include "jit/intrinsics/arrays.h"
#include "vm/classes/classes.h"
#include "vm/heap/card_table.h"

namespace newvm::jit {
namespace {

// Object.<init> is empty, but it is where an object with a finalizer is registered. That is left to the interpreter.
void object_constructor(Intrinsic& call) {
  if (call[0]->klass != nullptr && call[0]->klass->has_finalizer) return;
  Node* has_finalizer = call.load_raw(call.klass_of(call[0]), offsetof(Klass, has_finalizer), BasicType::kBoolean);
  call.require(Condition::kEq, has_finalizer, call.integer(0));
  call.give();
}

void object_class(Intrinsic& call) {
  Klass* known = call[0]->klass;
  if (known != nullptr && known->mirror != nullptr) return call.give(call.graph.object(&known->mirror));
  Node* mirror =
      call.add({.op = Op::kLoadMirror, .type = Type::kRef, .in = {call.klass_of(call[0])}, .klass = well_known.klass});
  call.require_non_null(mirror);  // an array klass gets its mirror when first asked for it
  call.give(mirror);
}

// An unlocked object that has been hashed before has the answer in its mark.
void object_hash(Intrinsic& call) {
  if (call.likely(call[0])->op == Op::kAllocate) return;
  call.test(Condition::kNe, call[0], call.graph.null());
  Node* mark = call.touch({.op = Op::kLoadAt,
                           .type = Type::kLong,
                           .in = {call[0], call.number(Geometry::kMarkOffset)},
                           .access = BasicType::kLong});
  const auto bits = [&](uint64_t mask) { return call.add(Op::kAnd, mark, call.number(static_cast<int64_t>(mask))); };
  call.test(Condition::kEq, bits(MarkWord::kBiasMask), call.number(MarkWord::kUnlocked));
  Node* hash = call.add(Op::kUshr, bits(MarkWord::hash_mask()), call.integer(MarkWord::hash_shift()));
  call.test(Condition::kNe, hash, call.number(0));
  call.give(call.add({.op = Op::kConvert, .type = Type::kInt, .in = {hash}, .access = BasicType::kInt}));
}

// What `new` checks, less what an existing instance proves.
void require_plain_instances(Intrinsic& call, Node* klass) {
  const auto require_byte = [&](size_t offset, int value) {
    call.require(Condition::kEq, call.load_raw(klass, offset, BasicType::kByte), call.integer(value));
  };
  require_byte(offsetof(Klass, kind), static_cast<int>(KlassKind::kInstance));
  require_byte(offsetof(Klass, fast_allocatable), 1);
  require_byte(offsetof(Klass, has_finalizer), 0);
}

// Empty if there are too many to copy one by one.
std::optional<std::vector<const Field*>> few_fields_of(const Klass* klass) {
  constexpr size_t kMostCopied = 24;
  std::vector<const Field*> fields;
  for (; klass != nullptr; klass = klass->super) {
    for (const Field& field : klass->fields) {
      if (!field.is_static()) fields.push_back(&field);
    }
  }
  return fields.size() <= kMostCopied ? std::optional(fields) : std::nullopt;
}

// As `new` and a store for each field, so that escape analysis can follow the copy.
void clone_known(Intrinsic& call, Klass* klass, const std::vector<const Field*>& fields) {
  List<Node*> values;
  values.reserve(fields.size());
  for (const Field* field : fields) values.push_back(call.load(call[0], *field));
  Node* copy = call.allocate(call.graph.pointer(klass));
  for (size_t i = 0; i < fields.size(); ++i) {
    const Field* field = fields[i];
    call.add(
        {.op = Op::kStore, .in = {copy, values[i]}, .value = field->offset, .access = field->type, .field = field});
  }
  call.give(copy);
}

// The slow path may have put the copy in the old generation.
void copy_instance_fields(Instance* copy, const Instance* original, const Klass* klass) {
  const int body = geometry.header_size();
  const size_t size = klass->instance_size - body;
  std::memcpy(&copy->field<char>(body), &original->field<char>(body), size);
  if (!klass->reference_offsets.empty()) references_copied(copy, body, size);
}

void object_clone(Intrinsic& call) {
  Node* original = call[0];
  Klass* guess = call.likely(original)->klass;
  Klass* declared = original->klass != nullptr ? original->klass : call.named_klass();
  if (declared->is_array()) return clone_array(call, *declared);

  // Nearly every call is super.clone(), in a class whose objects are the only ones that get there.
  if (guess == nullptr) guess = call.position().method->holder;
  Node* klass = call.klass_of(original);
  const auto fields = few_fields_of(guess);
  const bool is_plain = guess->kind == KlassKind::kInstance && guess->is_initialized() && guess->fast_allocatable &&
                        !guess->has_finalizer && guess->is_subtype_of(well_known.cloneable);
  if (fields && is_plain) {
    if (original->klass != nullptr || call.may_guess()) {
      call.require(Condition::kEq, klass, call.graph.pointer(guess));
      return clone_known(call, guess, *fields);
    }
    call.when(Condition::kEq, klass, call.graph.pointer(guess), 0.5, [&] { clone_known(call, guess, *fields); });
  }
  require_plain_instances(call, klass);
  call.require(Condition::kNe, call.is_subtype(klass, well_known.cloneable), call.integer(0));
  Node* copy = call.allocate(klass);
  call.call_leaf(copy_instance_fields, {copy, call.number(0), original, call.number(0), klass});
  call.give(copy);
}

// Unsafe.allocateInstance, which a method handle of a constructor uses too.
void allocate_unconstructed(Intrinsic& call) {
  call.require_non_null(call[1]);
  Node* klass = call.klass_behind(call[1]);
  require_plain_instances(call, klass);
  if (const Klass* known = constant_klass(klass); known == nullptr || !known->is_initialized()) {
    call.require(Condition::kEq, call.load_variable(klass, offsetof(Klass, state), BasicType::kByte),
                 call.integer(static_cast<int>(KlassState::kInitialized)));
  }
  call.give(call.allocate(klass));
}

void reference_refers_to(Intrinsic& call) {
  Node* referent = call.load(call[0], *call.callee.holder->find_field("referent"));
  referent->is_volatile = true;  // a collection may clear it
  call.give(call.set_if(Condition::kEq, referent, call[1]));
}

void keep_reachable(Intrinsic& call) {
  if (!call[0]->is_blockless()) call.touch({Op::kKeepAlive, Type::kVoid, {call[0]}});
  call.give();
}

void running_thread(Intrinsic& call) {
  call.give(
      call.add({.op = Op::kLoadThread, .type = Type::kRef, .value = offsetof(Thread, java_thread), .non_null = true}));
}

// A method handle counts its calls, to be specialised later, only where the compiler does not know it.
void is_compile_constant(Intrinsic& call) { call.give(call.integer(call[0]->is_blockless() ? 1 : 0)); }

// guardWithTest's own counters are for HotSpot's compiler.
void unprofiled_boolean(Intrinsic& call) { call.give(call[0]); }

constexpr IntrinsicEntry kObjectIntrinsics[] = {
    {"java/lang/Object", "<init>", "", object_constructor},
    {"java/lang/Object", "getClass", "", object_class},
    {"java/lang/Object", "hashCode", "", object_hash},
    {"java/lang/Object", "clone", "", object_clone},
    {"java/lang/System", "identityHashCode", "", object_hash},
    {"jdk/internal/misc/Unsafe", "allocateInstance", "", allocate_unconstructed},
    {"java/lang/ref/Reference", "refersTo0", "", reference_refers_to},
    {"java/lang/ref/Reference", "reachabilityFence", "", keep_reachable},
    {"java/lang/Thread", "currentThread", "", running_thread},
    {"java/lang/Thread", "currentCarrierThread", "", running_thread},
    {"java/lang/invoke/MethodHandleImpl", "isCompileConstant", "", is_compile_constant},
    {"java/lang/invoke/MethodHandleImpl", "profileBoolean", "", unprofiled_boolean},
};

}  // namespace

IntrinsicTable object_intrinsics() { return kObjectIntrinsics; }

}  // namespace newvm::jit
