// The handlers of all instructions. They are labels in one function, so that the state stays in registers and each ends
// in its own indirect jump, which the processor predicts from where it is. A Java call is no C++ call.
#include <algorithm>
#include <bit>

#include "interpreter/arithmetic.h"
#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "interpreter/observer.h"
#include "interpreter/slow_paths.h"
#include "vm/heap/card_table.h"
#include "vm/runtime/classes.h"
#include "vm/runtime/creation.h"
#include "vm/runtime/exceptions.h"
#include "vm/runtime/synchronizer.h"

namespace newvm {
namespace {

using arithmetic::compare, arithmetic::divide, arithmetic::remainder, arithmetic::truncate;
using arithmetic::shift_left, arithmetic::shift_right, arithmetic::shift_right_unsigned;

template <typename T>
[[gnu::always_inline]] inline T as(Slot slot) {
  if constexpr (std::is_same_v<T, float>) return slot.f;
  if constexpr (std::is_same_v<T, double>) return slot.d;
  if constexpr (std::is_integral_v<T>) return static_cast<T>(slot.j);
}

// A slot is always written whole: a move reads it whole, and would stall on a narrower store.
template <typename T>
[[gnu::always_inline]] inline Slot whole(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<int32_t>(value);
  } else {
    return value;
  }
}

template <typename T>
[[gnu::always_inline]] inline Slot load(const Object* object, int64_t offset) {
  if constexpr (std::is_pointer_v<T>) {
    return object->reference_at(offset);
  } else {
    return int64_t{object->field<std::conditional_t<std::is_same_v<T, bool>, int8_t, T>>(offset)};
  }
}

template <typename T>
[[gnu::always_inline]] inline void store(Object* object, int64_t offset, Slot value) {
  if constexpr (std::is_pointer_v<T>) {
    store_reference(object, offset, value.ref);
  } else {
    object->field<T>(offset) = static_cast<T>(std::is_same_v<T, bool> ? value.j & 1 : value.j);
  }
}

template <typename T>
[[gnu::always_inline]] inline int64_t element_offset(int64_t index) {
  if constexpr (std::is_pointer_v<T>) {
    return Object::element_offset(index);
  } else {
    return geometry.array_base() + index * static_cast<int64_t>(sizeof(T));
  }
}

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
#define DIVISOR(y) ((y) != 0 ? (y) : (SLOW(throw_division_by_zero(thread)), (y)))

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

#define BINARY(name, T, expression) name: { const T x = as<T>(A), y = as<T>(B); C = whole(expression); NEXT(); }
#define UNARY(name, T, expression) name: { const T x = as<T>(A); C = whole(expression); NEXT(); }
#define INTEGER(name, T, expression) \
  BINARY(name, T, expression) \
  name##Constant: { const T x = as<T>(A), y = static_cast<T>(ip->constant); C = whole(expression); NEXT(); }

#define JUMP_IF(condition) if (condition) { JUMP(ip->target); } NEXT();
#define CONDITION(name, is) \
  name: JUMP_IF(A.i is B.i) \
  name##Constant: JUMP_IF(A.i is ip->b) \
  name##Wide: JUMP_IF(A.j is B.j) \
  name##WideConstant: JUMP_IF(A.j is ip->b)

#define CHECK_INDEX() \
  NON_NULL(A.ref); \
  if (static_cast<uint32_t>(B.i) >= static_cast<uint32_t>(A.ref->length())) [[unlikely]] goto bad_index
#define ACCESS(name, T) \
  name##GetField: NON_NULL(A.ref); C = load<T>(A.ref, ip->b); NEXT(); \
  name##PutField: NON_NULL(A.ref); store<T>(A.ref, ip->b, C); NEXT(); \
  name##GetStatic: C = load<T>(*ip->root, ip->b); NEXT(); \
  name##PutStatic: store<T>(*ip->root, ip->b, C); NEXT(); \
  name##GetElement: CHECK_INDEX(); C = load<T>(A.ref, element_offset<T>(B.i)); NEXT(); \
  name##PutElement: \
    CHECK_INDEX(); \
    if (std::is_pointer_v<T> && C.ref != nullptr && !C.ref->klass()->is_subtype_of(A.ref->klass()->element)) { \
      SLOW(throw_array_store(thread, C.ref->klass())); \
    } \
    /* bastore serves boolean arrays too. */ \
    if (std::is_same_v<T, int8_t> && A.ref->klass()->element_type == BasicType::kBoolean) goto kBooleanPutElement; \
    store<T>(A.ref, element_offset<T>(B.i), C); \
    NEXT();
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

// Runs from the top frame's ip. It ends at a boundary, or with an exception: thrown in C++, or merely left pending.
// Without a thread it only publishes its labels.
// NOLINTNEXTLINE(readability-function-size, readability-function-cognitive-complexity)
[[gnu::noinline]] Slot execute(Thread* current) {
#define NEWVM_OP(name) &&name,
  static const void* const kHandlers[] = {NEWVM_INSTRUCTIONS};
#undef NEWVM_OP
  if (current == nullptr) {
    handlers = kHandlers;
    return {};
  }
  Thread& thread = *current;
  Frame* frame = thread.top_frame;
  Slot* slots = frame->slots;
  Instruction* ip = frame->ip;
  Slot compiled_result;
  DISPATCH();

  // Creation. Only here, once kCreate has seen that every check will pass, is `new` this short.
kNew : {
  Object* object = allocate_fast<false>(thread, *ip->klass, ip->klass->instance_size, kNotAnArray);
  if (object == nullptr) goto kCreate;
  C = A = object;
  NEXT();
}
kNewArray : {
  // A length that is negative or over the limit gives a size that would not fit here anyway.
  const auto length = static_cast<uint32_t>(A.i);
  if (length > INT32_MAX / 2) goto kCreate;
  Object* array = allocate_fast<false>(thread, *ip->klass, ip->klass->array_size(length), A.i);
  if (array == nullptr) goto kCreate;
  C = array;
  NEXT();
}
kCreate:
  SLOW(create<false>(thread));
  NEXT();
kCreateWatched:
  SLOW(create<true>(thread));
  NEXT();
kObjectInit:
  if (A.ref->klass()->has_finalizer) [[unlikely]] {
    SLOW(register_finalizer(thread, A.ref));
  }
  NEXT();

  // Values.
  NEWVM_INTEGER_OPERATIONS(INTEGER)
  NEWVM_BINARY_OPERATIONS(BINARY)
  NEWVM_UNARY_OPERATIONS(UNARY)
  NEWVM_ACCESSES(ACCESS)
kMoveMoveMove:
  C = A;
  ++ip;
kMoveMove:
  C = A;
  ++ip;
kMove:
  C = A;
  NEXT();
kConstant:
  C = ip->constant;
  NEXT();
kLoadRoot:
  C = *ip->root;
  NEXT();
kArrayLength:
  NON_NULL(A.ref);
  C = A.ref->length();
  NEXT();
kPutVolatile:
  SLOW(put_volatile(thread));
  NEXT();
kCheckCast:
  if (A.ref != nullptr && !A.ref->klass()->is_subtype_of(ip->klass)) [[unlikely]] {
    SLOW(throw_class_cast(thread, A.ref->klass(), ip->klass));
  }
  NEXT();
kInstanceOf:
  C = A.ref != nullptr && A.ref->klass()->is_subtype_of(ip->klass) ? 1 : 0;
  NEXT();
kQuicken:
  goto* SLOW(quicken(thread));

  // Jumps.
  NEWVM_CONDITIONS(CONDITION)
kGoto:
  JUMP(ip->target);
kSwitch:
  JUMP(select(*ip->table, A.i));
kAddThenIfLt:
  C = A.i + static_cast<int32_t>(ip->constant);
  ++ip;
  JUMP_IF(A.i < B.i)
kAddThenIfLtConstant:
  C = A.i + static_cast<int32_t>(ip->constant);
  ++ip;
  JUMP_IF(A.i < ip->b)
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
  CALL(A.ref->klass()->vtable[ip->b])
kInvokeInterface : {
  NON_NULL(A.ref);
  const Klass* receiver = A.ref->klass();
  const auto* named = reinterpret_cast<const Klass*>(static_cast<Address>(ip->b));
  Method* selected = receiver->select_interface_method(*ip->method);
  if (selected == nullptr || (named != nullptr && !receiver->is_subtype_of(named))) [[unlikely]] {
    SLOW(throw_does_not_implement(thread, receiver, named != nullptr ? named : ip->method->holder));
  }
  CALL(selected)
}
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
kCount:
  ip->counter->increment();
  NEXT();
kCountReceiver:
  if (A.ref != nullptr) ip->site->count_receiver(A.ref->klass());
  NEXT();
kCountCall:
  ip->data->profile.calls.increment();
  if (ip->data->profile.heat.increment() <= compiler->call_threshold || !SLOW(compiler->compile_method(thread))) {
    NEXT();
  }
kCompiled:
  compiled_result = SLOW(compiler->run_method(thread));
  goto left_compiled_code;
kCountLoop:
  if (ip->data->profile.heat.increment() > compiler->loop_threshold) [[unlikely]] {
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
bad_index:
  SLOW(throw_index_out_of_bounds(thread, B.i, A.ref->length()));
}

}  // namespace

const void* handler_of(Op op) {
  if (handlers == nullptr) execute(nullptr);
  return handlers[static_cast<int>(op)];
}

Slot interpret(Thread& thread) {
  Slot result;
  while (thread.exception == nullptr || unwind(thread)) {
    try {
      result = execute(&thread);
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
