// Most of this is quickening. An instruction that names a constant-pool entry starts as kQuicken or kCreate, which
// resolves the entry and makes every check that the specification asks for. Once those can never fail again, it becomes
// an instruction that has the answer as an operand, and checks nothing. HotSpot rewrites getfield to fast_igetfield so.
#include "interpreter/slow_paths.h"

#include "interpreter/fusion.h"
#include "interpreter/method_data.h"
#include "vm/classes/classes.h"
#include "vm/classes/constants.h"
#include "vm/classes/exceptions.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

Bytecode current_bytecode(const Frame& frame) { return read_bytecode(frame.method->code().bytes, frame.ip->bci); }

bool needs_no_more_checks(const Frame& frame, const Klass* klass) {
  return klass->is_initialized() || frame.method->implies_initialized(klass);
}

// Makes the frame's instruction, whose operands are set, another one.
// Racing threads write the same operands, and whoever sees the new operation sees them too. At worst one thread puts
// back a handler that another has just improved on.
void rewrite(const Frame& frame, Op op) {
  Instruction* ip = frame.ip;
  const auto op_of = [](Instruction* instruction) { return std::atomic_ref(instruction->op); };
  op_of(ip).store(op, std::memory_order_release);
  for (Instruction* first : {ip, ip - (ip == MethodData::of(*frame.method).entry() ? 0 : 1)}) {
    __atomic_store_n(&first->handler, handler_of(op_of(first).load(), op_of(first + 1).load()), __ATOMIC_RELEASE);
  }
}

struct Quickened {
  Op op;
  const Klass* initialized = nullptr;  // a klass that must be, before the instruction may stop asking
};

Quickened quicken_field(Thread& thread, Frame& frame, const Bytecode& bytecode) {
  const Field* field = resolve_field(thread, *frame.method, bytecode);
  const bool put = bytecode.op == Opcode::kPutfield || bytecode.op == Opcode::kPutstatic;
  Klass* holder = field->is_static() ? field->holder : nullptr;
  if (holder != nullptr) initialize_class(thread, holder);
  // On x86 only a volatile store needs more than the plain instruction.
  if (put && field->is(kAccVolatile)) {
    frame.ip->field = field;
    return {Op::kPutVolatile, holder};
  }
  frame.ip->b = field->offset;
  const AccessForms& forms = access_forms(field->type);
  if (holder == nullptr) return {put ? forms.put_field : forms.get_field};
  frame.ip->root = &holder->mirror;
  return {put ? forms.put_static : forms.get_static, holder};
}

Op quicken_virtual_call(const Frame& frame, const CallTarget& target) {
  Method& declared = *target.method;
  // Finding the method proves that the receiver implements its holder; a subinterface needs a check of its own.
  auto* call =
      new VirtualCall{.declared = &declared, .named = target.named == declared.holder ? nullptr : target.named};
  const Object* receiver = frame.slots[frame.ip->a].ref;
  if (receiver != nullptr && receiver->klass()->is_subtype_of(target.named)) {
    call->first_klass = receiver->klass();
    call->first_selected = target.select(call->first_klass);
  }
  frame.ip->b = declared.table_index;
  __atomic_store_n(&frame.ip->call, call, __ATOMIC_RELEASE);  // like the instruction, it is never freed
  return target.dispatch == CallTarget::kVtable ? Op::kInvokeVirtual : Op::kInvokeInterface;
}

Op quicken_checked_call(const Frame& frame, const CallTarget& target) {
  frame.ip->b = target.dispatch == CallTarget::kVtable ? target.method->table_index : -1;
  auto* call = new VirtualCall{.declared = target.method, .named = target.must_implement};
  __atomic_store_n(&frame.ip->call, call, __ATOMIC_RELEASE);
  return Op::kInvokeChecked;
}

Quickened quicken_call(Thread& thread, Frame& frame, const Bytecode& bytecode) {
  const CallTarget target = resolve_call(thread, *frame.method, bytecode);
  Klass* holder = target.method->holder;
  if (target.must_implement != nullptr) return {quicken_checked_call(frame, target)};
  if (target.dispatch != CallTarget::kDirect) return {quicken_virtual_call(frame, target)};
  if (!target.method->is_static()) return {fuse_call(*frame.ip, *target.method)};
  frame.ip->method = target.method;
  initialize_class(thread, holder);
  // A call of a handle is linked to a static method, but still has a receiver that must not be null.
  return {bytecode.op == Opcode::kInvokevirtual ? Op::kInvokeDirect : Op::kInvokeStatic, holder};
}

Op quicken_constant(Thread& thread, Frame& frame, int index) {
  Klass& from = *frame.method->holder;
  Object** root = resolve_constant(thread, from, index);
  if (is_primitive_constant(from.pool(), index)) {
    frame.ip->constant = unboxed_constant(*root).j;
    return Op::kConstant;
  }
  frame.ip->root = root;
  return Op::kLoadRoot;
}

Object* lock_object(const Frame& frame) {
  return frame.method->is_static() ? frame.method->holder->mirror : frame.slots[0].ref;
}

}  // namespace

const void* quicken(Thread& thread) {
  Frame& frame = *thread.top_frame;
  Klass& from = *frame.method->holder;
  const Bytecode bytecode = current_bytecode(frame);
  Quickened result{};
  if (bytecode.is_invoke()) {
    result = quicken_call(thread, frame, bytecode);
  } else if (bytecode.op == Opcode::kCheckcast || bytecode.op == Opcode::kInstanceof) {
    result = {bytecode.op == Opcode::kCheckcast ? Op::kCheckCast : Op::kInstanceOf};
    // Null is of no class, so the class is not loaded for it.
    if (frame.slots[frame.ip->a].ref == nullptr) return handler_of(result.op);
    frame.ip->klass = resolve_klass(thread, from, bytecode.index);
  } else if (bytecode.op == Opcode::kLdc || bytecode.op == Opcode::kLdc2W) {
    result = {quicken_constant(thread, frame, bytecode.index)};
  } else {
    result = quicken_field(thread, frame, bytecode);
  }
  if (result.initialized == nullptr || needs_no_more_checks(frame, result.initialized)) rewrite(frame, result.op);
  return handler_of(result.op);
}

template <bool kWatched>
void create(Thread& thread) {
  const Frame& frame = *thread.top_frame;
  Instruction& instruction = *frame.ip;
  const Bytecode bytecode = current_bytecode(frame);
  Slot& result = frame.slots[instruction.c];
  execute_creation<kWatched>(thread, *frame.method->holder, bytecode,
                             {frame.slots + instruction.a, static_cast<size_t>(instruction.b)}, result);
  if (kWatched || bytecode.op == Opcode::kMultianewarray) return;

  Klass* klass = result.ref->klass();
  instruction.klass = klass;
  if (klass->is_array()) return rewrite(frame, Op::kNewArray);
  frame.slots[instruction.a] = result;
  if (needs_no_more_checks(frame, klass) && klass->fast_allocatable) rewrite(frame, Op::kNew);
}
template void create<false>(Thread&);
template void create<true>(Thread&);

void finish_step(Thread& thread, StepResult result) {
  const Instruction& instruction = *thread.top_frame->ip;
  const Slot* slots = thread.top_frame->slots;
  Object* object = slots[instruction.a].ref;
  switch (result) {
    case StepResult::kDone: return;
    case StepResult::kNotCreated: return create<false>(thread);
    case StepResult::kHasFinalizer: return register_finalizer(thread, object);
    case StepResult::kZeroDivisor: throw_division_by_zero(thread);
    case StepResult::kNullObject: throw_null_pointer(thread);
    case StepResult::kWrongClass: throw_class_cast(thread, object->klass(), instruction.klass);
    case StepResult::kOutOfBounds: throw_index_out_of_bounds(thread, slots[instruction.b].i, object->length());
    case StepResult::kWrongElementClass: throw_array_store(thread, slots[instruction.c].ref->klass());
  }
}

void refuse_receiver(Thread& thread) {
  const Frame& frame = *thread.top_frame;
  const VirtualCall& call = *frame.ip->call;
  throw_wrong_receiver(thread, current_bytecode(frame).op, frame.slots[frame.ip->a].ref->klass(),
                       call.named != nullptr ? call.named : call.declared->holder);
}

void put_volatile(Thread& thread) {
  const Frame& frame = *thread.top_frame;
  const Field& field = *frame.ip->field;
  const Slot value = frame.slots[frame.ip->c];
  Object* object = field.is_static() ? field.holder->mirror : frame.slots[frame.ip->a].ref;
  if (object == nullptr) throw_null_pointer(thread);
  store_value(object->instance(), field.offset, field.type, value);
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

void lock_method(Thread& thread) {
  const Frame& frame = *thread.top_frame;
  synchronizer::enter(thread, Local(thread, lock_object(frame)));
  frame.slots[frame.ip->c] = lock_object(frame);
}

Slot call_native(Thread& thread) {
  const Frame& frame = *thread.top_frame;
  const Method& method = *frame.method;
  if (method.native == nullptr) {
    throw_no_body(thread, method, method.is_static() ? nullptr : frame.slots[0].ref->klass());
  }
  if (!method.is(kAccSynchronized)) return method.native(thread, frame.slots);

  const Local lock(thread, lock_object(frame));
  synchronizer::enter(thread, lock);
  Slot result;
  try {
    result = method.native(thread, frame.slots);
  } catch (const JavaException&) {
    if (synchronizer::exit(thread, lock.get())) throw;
  }
  if (!synchronizer::exit(thread, lock.get())) throw_not_lock_owner(thread);
  return result;
}

void check_stack_limit(Thread& thread) {
  if (reinterpret_cast<Address>(thread.top_frame->slots) > thread.real_slot_limit) throw_stack_overflow(thread);
  poll_safepoint(thread);
}

}  // namespace newvm
