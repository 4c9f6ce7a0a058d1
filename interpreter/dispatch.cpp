// The handlers of all instructions. They are labels in one function, so that the state stays in registers and each ends
// in its own indirect jump, which the processor predicts from where it is. A Java call is no C++ call.
//
// The function is compiled once for each way in which a reference can lead to an object, so no handler tests for that.
#include <algorithm>

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "interpreter/observer.h"
#include "interpreter/pairs.h"
#include "interpreter/slow_paths.h"
#include "interpreter/steps.h"
#include "vm/classes/exceptions.h"
#include "vm/locks/synchronizer.h"

namespace newvm {
namespace {

Instruction* select(const SwitchTable& table, int32_t key) {
  const auto& cases = table.cases;
  if (cases.empty()) return table.otherwise;
  // A tableswitch has no gaps, so the key says where to look.
  const auto dense = static_cast<uint64_t>(int64_t{key} - cases.front().key);
  if (dense < cases.size() && cases[dense].key == key) return cases[dense].target;
  const auto found = std::partition_point(cases.begin(), cases.end(), [&](auto& option) { return option.key < key; });
  return found != cases.end() && found->key == key ? found->target : table.otherwise;
}

Instruction* entry_after_decoding(Method& method) {
  static Instruction native_entry{.handler = handler_of(Op::kNative)};
  Instruction* entry = method.has_bytecode() ? MethodData::of(method).entry() : &native_entry;
  // Another thread may have got as far as compiling the method.
  Instruction* old = method.interpreter_entry.load();
  if (old != entry_to_compiled_code()) method.interpreter_entry.compare_exchange_strong(old, entry);
  return entry;
}

const void* const* handlers = nullptr;
const void* const* pair_handlers = nullptr;

constexpr int pair_key(Op first, Op second) { return static_cast<int>(first) << 8 | static_cast<int>(second); }

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are labels, types and operators.
#define A slots[ip->a]
#define B slots[ip->b]
#define C slots[ip->c]
#define DISPATCH() goto* __atomic_load_n(&ip->handler, __ATOMIC_ACQUIRE)
#define NEXT() ++ip; DISPATCH()

// Everything that may collect, throw or look at the stack is wrapped in this.
#define SLOW(call) (frame->ip = ip, thread.top_frame = frame, call)
#define NON_NULL(object) if ((object) == nullptr) [[unlikely]] goto null_pointer

// One comparison finds both a stack overflow and a request for a safepoint.
#define JUMP(destination) \
  ip = (destination); \
  if (reinterpret_cast<Address>(slots) > thread.slot_limit.load(std::memory_order_relaxed)) [[unlikely]] goto limit; \
  DISPATCH()

#define CALL(callee) { \
    Method* const called = (callee); \
    frame->ip = ip; \
    slots += ip->a; \
    ++frame; \
    frame->method = called; \
    frame->slots = slots; \
    JUMP(called->interpreter_entry.load(std::memory_order_acquire)); \
  }
#define POP_FRAME() --frame; ip = frame->ip; slots = frame->slots
#define RETURN(value) { const Slot returned = (value); POP_FRAME(); C = returned; NEXT(); }

#define DO_STEP(name) \
  if ((step_result = steps::name<kAccess>(thread, slots, ip)) != StepResult::kDone) [[unlikely]] goto unfinished_step
#define PAIR(first, second) first##_##second: DO_STEP(first); ++ip; goto second;
#define PAIR_LABEL(first, second) &&first##_##second,

#define JUMP_IF(condition) if (condition) { JUMP(ip->target); } NEXT();
#define CONDITION(name, is, opposite) \
  name: JUMP_IF(A.i is B.i) \
  name##Constant: JUMP_IF(A.i is ip->b) \
  name##Wide: JUMP_IF(A.j is B.j) \
  name##WideConstant: JUMP_IF(A.j is ip->b)
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

// Runs from the top frame's ip. It ends at a boundary, or with an exception: thrown in C++, or merely left pending.
// Without a thread it only publishes its labels.
template <Access kAccess>
// NOLINTNEXTLINE(readability-function-size, readability-function-cognitive-complexity)
[[gnu::noinline]] Slot execute(Thread* current) {
#define NEWVM_OP(name) &&name,
  static const void* const kHandlers[] = {NEWVM_INSTRUCTIONS};
#undef NEWVM_OP
  static const void* const kPairHandlers[] = {NEWVM_PAIRS(PAIR_LABEL)};
  if (current == nullptr) {
    handlers = kHandlers;
    pair_handlers = kPairHandlers;
    return {};
  }
  Thread& thread = *current;
  Frame* frame = thread.top_frame;
  Slot* slots = frame->slots;
  Instruction* ip = frame->ip;
  Slot compiled_result;
  StepResult step_result = StepResult::kDone;
  DISPATCH();

#define NEWVM_OP(name) \
  name:                \
  DO_STEP(name);       \
  NEXT();
  NEWVM_STEPS
#undef NEWVM_OP
  NEWVM_PAIRS(PAIR)
unfinished_step:
  SLOW(finish_step(thread, step_result));
  NEXT();

kCreate:
  SLOW(create<false>(thread));
  NEXT();
kCreateWatched:
  SLOW(create<true>(thread));
  NEXT();
kPutVolatile:
  SLOW(put_volatile(thread));
  NEXT();
kQuicken:
  goto* SLOW(quicken(thread));

  // Jumps.
  NEWVM_CONDITIONS(CONDITION)
kGoto:
  JUMP(ip->target);
kSwitch:
  JUMP(select(*ip->table, A.i));
kSubroutine:
  SLOW(
      throw_new(thread, "java/lang/UnsupportedOperationException", "newvm does not support the bytecodes jsr and ret"));

  // Calls. The arguments start at slot a, and the result goes to slot c.
kInvokeStatic:
  CALL(ip->method)
kInvokeDirect:
  NON_NULL(A.ref);
  CALL(ip->method)
kInvokeVirtual:
  NON_NULL(A.ref);
  if (A.ref->klass<kAccess>() == ip->call->first_klass) CALL(ip->call->first_selected)
  CALL(A.ref->klass<kAccess>()->vtable[ip->b])
kInvokeInterface : {
  NON_NULL(A.ref);
  const Klass* receiver = A.ref->klass<kAccess>();
  const VirtualCall& call = *ip->call;
  if (receiver == call.first_klass) CALL(call.first_selected)
  Method* selected = receiver->select_interface_method(*call.declared);
  if (selected == nullptr || (call.named != nullptr && !receiver->is_subtype_of(call.named))) [[unlikely]] {
    SLOW(refuse_receiver(thread));
  }
  CALL(selected)
}
kInvokeChecked:
  NON_NULL(A.ref);
  if (!A.ref->klass<kAccess>()->is_subtype_of(ip->call->named)) SLOW(refuse_receiver(thread));
  CALL(ip->b < 0 ? ip->call->declared : A.ref->klass<kAccess>()->vtable[ip->b])
kReturn:
  RETURN(A)
kReturnVoid:
  POP_FRAME();
  NEXT();
kDecode:
  ip = entry_after_decoding(*frame->method);
  DISPATCH();
kNative:
  RETURN(SLOW(call_native(thread)))
kExit:
  thread.top_frame = frame;
  return slots[0];
kThrow:
  NON_NULL(A.ref);
  SLOW(thread.exception = A.ref);
  return {};

  // Locks.
kMonitorEnter:
  NON_NULL(A.ref);
  if (!synchronizer::try_enter(thread, A.ref)) SLOW(synchronizer::enter(thread, Local(thread, A.ref)));
  NEXT();
kLockMethod:
  C = frame->method->is_static() ? frame->method->holder->mirror : slots[0].ref;
  if (!synchronizer::try_enter(thread, C.ref)) SLOW(lock_method(thread));
  NEXT();
kMonitorExit:
  NON_NULL(A.ref);
kUnlockMethod:
  if (!synchronizer::try_exit(thread, A.ref) && !SLOW(synchronizer::exit(thread, A.ref))) throw_not_lock_owner(thread);
  NEXT();

  // The profile, and the ways into compiled code.
kCountCall:
  ip->profile->calls.increment();
  if (ip->profile->heat.increment() <= compiler->call_threshold.get() || !SLOW(compiler->compile_method(thread))) {
    NEXT();
  }
kCompiled:
  compiled_result = SLOW(compiler->run_method(thread));
  goto left_compiled_code;
kCountLoop:
  if (ip->profile->heat.increment() > compiler->loop_threshold.get()) [[unlikely]] {
    if (const std::optional<Slot> result = SLOW(compiler->run_loop(thread))) {
      compiled_result = *result;
      goto left_compiled_code;
    }
  }
  NEXT();
left_compiled_code:
  frame = thread.top_frame;
  if (frame->is_activation()) {
    --thread.top_frame;
    if (thread.exception == nullptr) RETURN(compiled_result)
  }
  if (thread.exception != nullptr) return {};
  slots = frame->slots;
  ip = frame->ip;
  DISPATCH();

kWatch:
  SLOW(bytecode_observer->before_bytecode(thread, *frame->method, ip->bci));
  NEXT();

limit:
  SLOW(check_stack_limit(thread));
  DISPATCH();
null_pointer:
  SLOW(throw_null_pointer(thread));
}

Slot execute_for_this_run(Thread* thread) {
  return with_access([&]<Access kAccess>() { return execute<kAccess>(thread); });
}

}  // namespace

const void* handler_of(Op op) {
  if (handlers == nullptr) execute_for_this_run(nullptr);
  return handlers[static_cast<int>(op)];
}

const void* handler_of(Op op, Op next) {
  const void* single = handler_of(op);
  if (!flags.RewriteFrequentPairs) return single;
    // clang-format off
#define NEWVM_PAIR_NAME(first, second) first##_##second,
#define NEWVM_PAIR_CASE(first, second) case pair_key(Op::first, Op::second): return pair_handlers[first##_##second];
  enum Pair : uint8_t { NEWVM_PAIRS(NEWVM_PAIR_NAME) };
  switch (pair_key(op, next)) {
    NEWVM_PAIRS(NEWVM_PAIR_CASE)
    default: return single;
  }
  // clang-format on
}

Slot interpret(Thread& thread) {
  Slot result;
  while (thread.exception == nullptr || unwind(thread)) {
    try {
      result = execute_for_this_run(&thread);
      if (thread.exception == nullptr) break;
    } catch (const JavaException&) {
      continue;
    }
  }
  --thread.top_frame;
  return result;
}

}  // namespace newvm

// In a unity build, other files follow this one.
#undef A
#undef B
#undef C
