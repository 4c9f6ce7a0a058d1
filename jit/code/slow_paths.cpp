#include "jit/code/slow_paths.h"

#include "interpreter/slow_paths.h"
#include "jit/code/installation.h"
#include "jit/history.h"
#include "vm/classes/exceptions.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/safepoint.h"

namespace newvm::jit {
namespace {

// The operands are the klass, unless the site knows it; an array's length; and the members' first values, if any.
void allocate(Thread& thread, const CompiledFrame& frame) {
  const Site& site = frame.site();
  int operand = 0;
  Klass* klass = site.op == Op::kAllocate ? site.klass : reinterpret_cast<Klass*>(frame.input(operand++).j);
  Object* object = klass->is_array() ? new_array(thread, klass, frame.input(operand++).i) : new_instance(thread, klass);
  for (size_t i = 0; site.shape != nullptr && i < site.shape->members.size(); ++i) {
    const Shape::Member& member = site.shape->members[i];
    store_value(object->instance(), member.offset, member.type, frame.input(operand++));
  }
  frame.result() = object;
}

// False if the frame must be left, with the lock not taken.
bool lock(Thread& thread, const CompiledFrame& frame) {
  if (synchronizer::try_enter(thread, frame.input(0).ref)) return true;
  const Local object(thread, frame.input(0).ref);
  synchronizer::enter(thread, object);
  return !frame.site().owner->is_invalid || frame.site().is_final_guess || !synchronizer::exit(thread, object.get());
}

// False if the frame must be left. Throws JavaException, which also means that.
bool can_go_on(Thread& thread, const CompiledFrame& frame) {
  const Site& site = frame.site();
  switch (site.op) {
    case Op::kAllocate:
    case Op::kAllocateOf: allocate(thread, frame); return !site.owner->is_invalid;
    case Op::kMonitorEnter: return lock(thread, frame);
    case Op::kMonitorExit:
      // The interpreter tries again, and throws.
      return synchronizer::exit(thread, frame.input(0).ref) || site.state == nullptr;
    case Op::kPoll:
      if (frame.sp() < thread.real_native_limit) throw_stack_overflow(thread);
      poll_safepoint(thread);
      return !site.owner->is_invalid;
    case Op::kStressPoint: next_stress_interval(); return false;
    case Op::kCall:
      if (thread.exception != nullptr && needs_unwinding(*site.state)) record_trap(thread, site, Trap::kException);
      return false;
    default:
      if (!site.is_final_guess) record_trap(thread, site, site.trap);
      return false;
  }
}

}  // namespace

size_t run_slow_path(Thread& thread, Address sp) noexcept {
  thread.top_frame->compiled_sp = sp;
  const CompiledFrame frame(sp);
  const Site& site = frame.site();
  try {
    if (can_go_on(thread, frame)) return 0;
  } catch (const JavaException&) {  // NOLINT(bugprone-empty-catch): it is pending
  }
  const size_t frame_size = site.owner->frame_size;  // the code may be freed while the interpreter stands in for it
  if (thread.exception == nullptr || needs_unwinding(*site.state)) deoptimize(thread, frame);
  return kWordSize + frame_size;
}

int64_t call_interpreted(Thread& thread, Method& method) noexcept {
  Frame* const activation = thread.top_frame;
  try {
    // A native needs a frame, for the collector and for stack traces, but not the dispatch loop.
    Slot* slots = method.native != nullptr ? activation->slots + 1 : push_boundary(thread);
    for (int i = 0; i < method.argument_slots; ++i) slots[i] = thread.overflow_arguments[i];
    push_frame(thread, method, slots, method.interpreter_entry.load(std::memory_order_acquire));
    const Slot result = method.native != nullptr ? call_native(thread) : interpret(thread);
    thread.top_frame = activation;
    return result.j;
  } catch (const JavaException&) {
    thread.top_frame = activation;
    return 0;
  }
}

int64_t call_function(Thread& thread, NativeFunction function) noexcept {
  try {
    return function(thread, thread.overflow_arguments).j;
  } catch (const JavaException&) {
    return 0;
  }
}

}  // namespace newvm::jit
