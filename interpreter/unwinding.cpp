// Throwing an exception (JVMS 2.10): look through each frame's table of handlers, newest frame first. Entering a `try`
// costs nothing; all the work is here.
#include "interpreter/method_data.h"
#include "interpreter/slow_paths.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/resolution.h"
#include "vm/locks/synchronizer.h"

namespace newvm {
namespace {

// Loading a catch clause's class may collect, and may fail: that error then replaces the exception.
bool catches(Thread& thread, Klass& from, int catch_index) {
  if (catch_index == 0) return true;
  const Klass* caught = resolved_klass(from, catch_index);
  if (caught == nullptr) {
    // The operand stack is dead and may hold what a callee left there. A boundary on top of it hides it.
    Frame* frame = thread.top_frame;
    push_boundary_at(thread, frame->slots + stack_base(frame->method->code()));
    const Local exception(thread, std::exchange(thread.exception, nullptr));
    try {
      caught = resolve_klass(thread, from, catch_index);
      thread.exception = exception.get();
    } catch (const JavaException&) {
      caught = nullptr;
    }
    thread.top_frame = frame;
  }
  return caught != nullptr && thread.exception->klass()->is_subtype_of(caught);
}

}  // namespace

bool unwind(Thread& thread) {
  for (; thread.top_frame->method != nullptr; --thread.top_frame) {
    Frame& frame = *thread.top_frame;
    if (!frame.has_started()) continue;
    Method& method = *frame.method;
    const Code& code = method.code();
    for (const ExceptionHandler& handler : code.handlers) {
      if (frame.ip->bci < handler.start || frame.ip->bci >= handler.end) continue;
      if (!catches(thread, *method.holder, handler.catch_index)) continue;
      frame.slots[stack_base(code)] = std::exchange(thread.exception, nullptr);
      frame.ip = MethodData::of(method).code.at(handler.handler);
      return true;
    }
    // If the method has unlocked too often, there is nothing left to release, and the exception in hand says so.
    if (method.is(kAccSynchronized)) std::ignore = synchronizer::exit(thread, frame.slots[lock_slot(code)].ref);
  }
  return false;
}

}  // namespace newvm
