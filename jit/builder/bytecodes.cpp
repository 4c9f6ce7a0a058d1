#include <bit>

#include "jit/builder/builder.h"
#include "vm/classes/classes.h"
#include "vm/classes/constants.h"
#include "vm/classes/exceptions.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/new.h"

namespace newvm::jit {
namespace {

const Klass* klass_in(Slot slot) { return reinterpret_cast<Klass*>(slot.j); }

// The klass, the number of counts, and the counts. Each argument takes one slot.
Slot create_multi_array(Thread& thread, Slot* arguments) {
  const std::vector<Slot> counts(arguments + 2, arguments + 2 + arguments[1].i);
  return new_multi_array(thread, reinterpret_cast<Klass*>(arguments[0].j), counts);
}

}  // namespace

void Builder::build_bytecode() {
  using enum Opcode;
  const Bytecode bytecode = scope_->bytecode;
  const Opcode op = bytecode.op;
  const auto [pops, pushes] = stack_effect(bytecode, scope_->method.holder->pool());
  if (is_between(op, kIload, kAload)) return push(slots_[bytecode.index]);
  if (is_between(op, kIstore, kAstore)) {
    slots_[bytecode.index] = pop();
    if (pops == 2) slots_[bytecode.index + 1] = nullptr;
    return;
  }
  if (is_between(op, kIaload, kSaload) || is_between(op, kIastore, kSastore)) return access_element(op >= kIastore);
  if (is_between(op, kDup, kSwap)) return shuffle(pops, pushes);
  if (is_between(op, kIadd, kLxor) || is_between(op, kLcmp, kDcmpg)) return arithmetic();
  if (is_between(op, kI2l, kI2s)) return convert();
  if (is_between(op, kGetstatic, kPutfield)) return access_field();
  if (bytecode.is_conditional()) return conditional(bytecode);
  if (bytecode.is_invoke()) return invoke();
  if (bytecode.is_return()) return leave(pops == 0 ? nullptr : pop());
  // clang-format off
  switch (op) {
    case kAconstNull: return push(graph_.null());
    case kSipush: return push(graph_.int_constant(bytecode.value));
    case kLconst0: return push(graph_.constant(Type::kLong, bytecode.value));
    case kFconst0: return push(graph_.constant(Type::kFloat, std::bit_cast<int32_t>(static_cast<float>(bytecode.value))));
    case kDconst0: return push(graph_.constant(Type::kDouble, std::bit_cast<int64_t>(static_cast<double>(bytecode.value))));
    case kLdc: case kLdc2W: return load_constant();
    case kIinc:
      slots_[bytecode.index] = add(Op::kAdd, Type::kInt, {slots_[bytecode.index], graph_.int_constant(bytecode.value)});
      return;
    case kGoto: return go_to(bytecode.target);
    case kTableswitch: case kLookupswitch: return switch_on(pop());
    case kNew: case kNewarray: case kAnewarray: case kMultianewarray: return create(pops);
    case kCheckcast: case kInstanceof: return test_type();
    case kArraylength:
      null_check(slots_.back());
      return push(add(Op::kArrayLength, Type::kInt, {pop()}));
    case kAthrow:
      null_check(slots_.back());
      checkpoint({slots_.back()});
      return dispatch_exception(pop());
    case kMonitorenter: case kMonitorexit:
      null_check(slots_.back());
      checkpoint();
      add(with_state({op == kMonitorenter ? Op::kMonitorEnter : Op::kMonitorExit, Type::kVoid, {pop()}}));
      return;
    default: return slots_.resize(slots_.size() - pops);  // nop, pop and pop2
  }
  // clang-format on
}

// dup and its kin copy the top `pushes - pops` slots to below all that they pop.
void Builder::shuffle(int pops, int pushes) {
  if (pops == pushes) return std::swap(slots_.end()[-1], slots_.end()[-2]);
  const Slots copied(slots_.end() - (pushes - pops), slots_.end());
  slots_.insert(slots_.end() - pops, copied.begin(), copied.end());
}

void Builder::arithmetic() {
  using enum Opcode;
  const Opcode opcode = scope_->bytecode.op;
  // The first bytecodes come in fours, one for each type; the rest in pairs, for int and long.
  constexpr Op kFours[] = {Op::kAdd, Op::kSub, Op::kMul, Op::kDiv, Op::kRem, Op::kNeg};
  constexpr Op kPairs[] = {Op::kShl, Op::kShr, Op::kUshr, Op::kAnd, Op::kOr, Op::kXor};
  const Op op = opcode >= kLcmp   ? Op::kCompare
                : opcode >= kIshl ? kPairs[distance(kIshl, opcode) / 2]
                                  : kFours[distance(kIadd, opcode) / 4];
  Node* y = pop();
  if (op == Op::kNeg) return push(add(op, y->type, {y}));
  Node* x = pop();
  if (op == Op::kCompare) {
    push(add({op, Type::kInt, {x, y}, opcode == kFcmpg || opcode == kDcmpg ? 1 : -1}));
    // Taken as one bytecode with its branch, so that no frame state asks for the -1, 0 or 1.
    const Bytecode next = next_bytecode();
    if (is_between(next.op, kIfeq, kIfle) && next.bci < scope_->map.blocks()[scope_->current].end) conditional(next);
    return;
  }
  if ((op == Op::kDiv || op == Op::kRem) && !is_floating_point(y->type)) {
    check(Trap::kDivision, Condition::kNe, y, graph_.constant(y->type, 0),
          [](Thread& thread, Slot*) -> Slot { throw_division_by_zero(thread); });
  }
  push(add(op, x->type, {x, y}));
}

void Builder::convert() {
  using enum BasicType;
  constexpr BasicType kTargets[] = {kLong,   kFloat, kDouble, kInt,   kFloat, kDouble, kInt,  kLong,
                                    kDouble, kInt,   kLong,   kFloat, kByte,  kChar,   kShort};
  const BasicType target = kTargets[distance(Opcode::kI2l, scope_->bytecode.op)];
  push(add({.op = Op::kConvert, .type = type_of(target), .in = {pop()}, .access = target}));
}

Klass* Builder::klass_by_descriptor(std::string_view descriptor) {
  return descriptor.size() == 2 ? primitive_array_klass(basic_type(descriptor.substr(1))) : nullptr;
}

// The value, known from here on to be null or of this klass, if one is given.
Node* Builder::typed(Node* value, Klass* exact) {
  if (exact == nullptr || value->klass != nullptr || value->is_blockless()) return value;
  return add({.op = Op::kCast, .type = Type::kRef, .in = {value}, .klass = exact, .non_null = value->non_null});
}

// What a place of this type would give back. Narrowing before the store lets a later load be replaced by the value.
Node* Builder::narrow(Node* value, BasicType type) {
  if (type == BasicType::kBoolean) return add(Op::kAnd, Type::kInt, {value, graph_.int_constant(1)});
  if (value->type != Type::kInt || type == BasicType::kInt) return value;
  return add({.op = Op::kConvert, .type = Type::kInt, .in = {value}, .access = type});
}

void Builder::load_constant() {
  Klass& from = *scope_->method.holder;
  const int index = scope_->bytecode.index;
  const ConstantTag tag = from.pool().tag(index);
  if (tag >= ConstantTag::kInteger && tag <= ConstantTag::kDouble) {
    constexpr Type kTypes[] = {Type::kInt, Type::kFloat, Type::kLong, Type::kDouble};
    const Type type = kTypes[static_cast<int>(tag) - static_cast<int>(ConstantTag::kInteger)];
    return push(graph_.constant(type, from.pool().number(index).j));
  }
  Object** root = try_resolve_constant(from, index);
  if (root == nullptr) return deoptimize(Trap::kUnresolved);
  if (!is_primitive_constant(from.pool(), index)) return push(graph_.object(root));
  push(graph_.constant(type_of(dynamic_constant_type(from.pool(), index)), unboxed_constant(*root).j));
}

void Builder::access_field() {
  const Opcode op = scope_->bytecode.op;
  const Field* field = try_resolve_field(scope_->method, scope_->bytecode);
  if (field == nullptr) return deoptimize(Trap::kUnresolved);
  if (field->is_static() && !require_initialized(field->holder)) return;
  Node* value = op == Opcode::kPutfield || op == Opcode::kPutstatic ? narrow(pop(), field->type) : nullptr;
  Node* object = field->is_static() ? graph_.object(&field->holder->mirror) : pop();
  null_check(object);
  if (!field->is_static() || value != nullptr) checkpoint();
  Node access{.op = Op::kLoad, .in = {object}, .value = field->offset, .access = field->type, .field = field};
  // A collection may clear a Reference's referent, so no load of it may stand for another.
  access.is_volatile = field->is(kAccVolatile) || field->holder->name == "java/lang/ref/Reference";
  const std::pair place{likely_value(object), field->offset};
  if (value != nullptr) {
    access.op = Op::kStore;
    access.in.push_back(value);
    add(std::move(access));
    if (value->type == Type::kRef && place.first->op == Op::kAllocate) stored_[place] = value;
    return;
  }
  access.type = type_of(field->type);
  access.klass = klass_by_descriptor(field->descriptor);
  Node* load = load_field(std::move(access));
  if (stored_.contains(place) && load->op == Op::kLoad) likely_[load] = stored_[place];
  push(load);
}

void Builder::access_element(bool store) {
  const BasicType type = element_type(scope_->bytecode.op);
  Node* value = store ? pop() : nullptr;
  Node* index = pop();
  Node* array = pop();
  null_check(array);
  Node* length = add(Op::kArrayLength, Type::kInt, {array});
  check(Trap::kRangeCheck, Condition::kBelow, index, length,
        [](Thread& thread, Slot* arguments) -> Slot {
          throw_index_out_of_bounds(thread, arguments[0].i, arguments[1].i);
        },
        {index, length});
  if (store && type == BasicType::kObject) check_array_store(array, value);
  if (store && type == BasicType::kByte && scope_->method.holder->is_user && !value->is_constant(0) &&
      !value->is_constant(1)) {
    // bastore serves boolean arrays too, which keep one bit. Only code that javac did not write can tell.
    Node* booleans = graph_.pointer(primitive_array_klass(BasicType::kBoolean));
    Node* is_bytes =
        add({.op = Op::kSetIf, .type = Type::kInt, .in = {load_klass(array), booleans}, .condition = Condition::kNe});
    Node* mask = add(Op::kOr, Type::kInt, {add(Op::kNeg, Type::kInt, {is_bytes}), graph_.int_constant(1)});
    value = add(Op::kAnd, Type::kInt, {value, mask});
  }
  checkpoint();
  Node access{
      .op = store ? Op::kStore : Op::kLoad, .in = {array, index}, .value = geometry.array_base(type), .access = type};
  if (store) {
    access.in.push_back(narrow(value, type));
    add(std::move(access));
  } else {
    access.type = type_of(type);
    push(load_element(std::move(access)));
  }
}

void Builder::check_array_store(Node* array, Node* value) {
  if (value->is_constant(0)) return;
  const Klass* array_klass = array->klass;
  const SiteProfile* profile = site(scope_->bytecode.bci);
  if (array_klass == nullptr && profile != nullptr && profile->receiver(0) != nullptr &&
      profile->receiver(1) == nullptr && may_guess(Trap::kReceiver)) {
    array_klass = profile->receiver(0);
    guard(Trap::kReceiver, Condition::kEq, load_klass(array), graph_.pointer(array_klass));
  }
  Node* fits = nullptr;
  if (array_klass != nullptr && array_klass->element != nullptr) {
    fits = is_subtype(load_klass(value, array_klass->element), array_klass->element);
  } else {
    Node* element = load_raw(load_klass(array), offsetof(Klass, element), BasicType::kLong);
    Node* is_null = add(Op::kSetIf, Type::kInt, {value, graph_.null()});
    fits = add(Op::kOr, Type::kInt,
               {add(Op::kIsSubtype, Type::kInt, {load_klass(value, well_known.object), element}), is_null});
  }
  check(Trap::kClassCheck, Condition::kNe, fits, graph_.int_constant(0),
        [](Thread& thread, Slot* arguments) -> Slot { throw_array_store(thread, klass_in(arguments[0])); },
        {load_klass(value, well_known.object)});
}

void Builder::create(int pops) {
  const Bytecode bytecode = scope_->bytecode;
  Klass* klass = bytecode.op == Opcode::kNewarray ? primitive_array_klass(static_cast<BasicType>(bytecode.value))
                                                  : try_resolve_klass(*scope_->method.holder, bytecode.index);
  if (klass == nullptr) return deoptimize(Trap::kUnresolved);
  if (bytecode.op == Opcode::kAnewarray) klass = array_klass_of(klass);
  if (bytecode.op == Opcode::kNew) {
    if (klass->is(kAccAbstract) || klass->is_array() || klass == well_known.klass) return deoptimize(Trap::kUnresolved);
    if (!require_initialized(klass)) return;
  }
  List<Node*> counts(slots_.end() - pops, slots_.end());
  slots_.resize(slots_.size() - pops);
  // A few rows are made one by one, which is faster and lets them be virtual.
  constexpr int64_t kMostRows = 8;
  int64_t rows = 1;
  for (int i = 0; i + 1 < pops && rows <= kMostRows; ++i) {
    rows = counts[i]->is_constant() && counts[i]->value > 0 ? rows * counts[i]->value : kMostRows + 1;
  }
  if (rows <= kMostRows) return push(create_rows(klass, counts));
  counts.insert(counts.begin(), {graph_.pointer(klass), graph_.int_constant(pops)});
  push(call_runtime(create_multi_array, std::move(counts), Type::kRef));
  slots_.back()->klass = klass;
  slots_.back()->non_null = true;
}

// An instance has no counts. Until the outermost array is pushed, starting again would repeat no effect.
Node* Builder::create_rows(Klass* klass, std::span<Node* const> counts) {
  Node allocation{.op = Op::kAllocate, .type = Type::kRef, .klass = klass, .non_null = true};
  if (!counts.empty()) allocation.in = {counts[0]};
  if (counts.size() > 1) checkpoint();
  Node* object = add(with_state(std::move(allocation)));
  for (int64_t index = 0; counts.size() > 1 && index < counts[0]->value; ++index) {
    Node* row = create_rows(klass->element, counts.subspan(1));
    add({.op = Op::kStore, .in = {object, row}, .value = Object::element_offset(index), .access = BasicType::kObject});
  }
  return object;
}

void Builder::test_type() {
  Node* object = slots_.back();
  const bool is_cast = scope_->bytecode.op == Opcode::kCheckcast;
  Klass* wanted = try_resolve_klass(*scope_->method.holder, scope_->bytecode.index);
  if (wanted == nullptr) {
    // Only null gets by without the class being loaded.
    guard(Trap::kUnresolved, Condition::kEq, object, graph_.null());
    if (!is_cast) slots_.back() = graph_.int_constant(0);
  } else if (is_cast) {
    check_cast(object, wanted);
    if (wanted->kind == KlassKind::kPrimitiveArray) slots_.back() = typed(object, wanted);
  } else {
    slots_.back() = is_instance(object, wanted);
  }
}

void Builder::check_cast(Node* object, const Klass* wanted) {
  // What is about to be dereferenced may as well be checked for null first.
  const Bytecode next = next_bytecode();
  const bool is_used = next.op == Opcode::kGetfield || (next.op == Opcode::kInvokevirtual &&
                                                        stack_effect(next, scope_->method.holder->pool()).pops == 1);
  if (is_used && may_guess(Trap::kNullCheck)) guard(Trap::kNullCheck, Condition::kNe, object, graph_.null());
  Node* klass = load_klass(object, wanted);  // null passes every cast, as `wanted` itself would
  const NativeFunction thrower = [](Thread& thread, Slot* arguments) -> Slot {
    throw_class_cast(thread, klass_in(arguments[0]), klass_in(arguments[1]));
  };
  check(Trap::kClassCheck, Condition::kNe, is_subtype(klass, wanted), graph_.int_constant(0), thrower,
        {klass, graph_.pointer(wanted)});
}

Node* Builder::is_instance(Node* object, const Klass* wanted) {
  if (wanted == well_known.object) {
    return add({.op = Op::kSetIf, .type = Type::kInt, .in = {object, graph_.null()}, .condition = Condition::kNe});
  }
  // Null is an instance of nothing, like an int.
  return is_subtype(load_klass(object, primitive_klass(BasicType::kInt)), wanted);
}

Node* Builder::load_klass(Node* object, const Klass* if_null) {
  return add({Op::kLoadKlass, Type::kLong, {object}, reinterpret_cast<int64_t>(if_null)});
}

Node* Builder::load_raw(Node* base, size_t offset, BasicType type) {
  return add(
      {.op = Op::kLoadRaw, .type = type_of(type), .in = {base}, .value = static_cast<int64_t>(offset), .access = type});
}

Node* Builder::is_subtype(Node* klass, const Klass* other) {
  if (other == well_known.object) return graph_.int_constant(1);
  Node* wanted = graph_.pointer(other);
  if (other->is(kAccFinal) && other->kind != KlassKind::kObjectArray)
    return add(Op::kSetIf, Type::kInt, {klass, wanted});
  if (other->display_index < 0) return add(Op::kIsSubtype, Type::kInt, {klass, wanted});
  Node* at_that_depth =
      load_raw(klass, offsetof(Klass, display) + other->display_index * sizeof(Address), BasicType::kLong);
  return add(Op::kSetIf, Type::kInt, {at_that_depth, wanted});
}

}  // namespace newvm::jit
