// What instructions leave to ordinary functions. Each works on the top frame, whose ip has been saved, and may
// collect and throw.
#pragma once

#include "interpreter/frame.h"

namespace newvm {

// Resolves the instruction's constant-pool entry and fills in its operands. It then rewrites the instruction so as not
// to come here again, unless a class is still being initialised. Gives the handler that does the work.
const void* quicken(Thread& thread);

// Any of the four creating bytecodes, with every check. Likewise rewrites the instruction once the checks must pass.
template <bool kWatched>
void create(Thread& thread);

// How a step (steps.h) has ended.
enum class StepResult : uint8_t {
  kDone,
  kNotCreated,    // the fast path has no room, or the length needs a closer look
  kHasFinalizer,  // the object is constructed, and must be registered
  kZeroDivisor,
  kNullObject,
  kWrongClass,
  kOutOfBounds,
  kWrongElementClass,
};
void finish_step(Thread& thread, StepResult result);
// The receiver of kInvokeInterface or kInvokeChecked does not implement the interface.
[[noreturn]] void refuse_receiver(Thread& thread);
void put_volatile(Thread& thread);
void lock_method(Thread& thread);
Slot call_native(Thread& thread);
// The slot limit is passed: by a stack overflow, or because a safepoint is wanted.
void check_stack_limit(Thread& thread);

// Pops frames until one catches Thread::exception, and sets its ip to the handler. False at a boundary. It throws
// nothing.
bool unwind(Thread& thread);

}  // namespace newvm
