// Taking and leaving a lock that nobody else wants. This is the one description of those cases: the interpreter runs
// the functions below, and the JIT lowers the same steps. None blocks, collects or throws. "Slow" means that nothing
// has been changed, and synchronizer::enter or exit does it all.
//
// Whatever the lock's state, entering pushes a LockRecord at Thread::lock_top, and its first word says how to leave:
//
//   0                    nothing to undo: a bias, or a re-entry of a stack lock or fast lock
//   a mark, tag 01       the first entry of a stack lock or fast lock
//   a monitor, tag 10    the thread has entered that monitor
//
// enter  Slow if lock_top >= lock_limit. By the mark's tag:
//   101  biased     Slow unless the mark is the klass's prototype with this thread and any age. Word 0.
//   001  stack      Word = the mark. CAS the mark to the record's address.
//   00   stack      Slow unless lock_base <= mark < lock_top. Word 0.
//   01   fast       Slow if the lock stack is full. CAS the tag to 00. Word = the mark. ++lock_stack_size.
//   00   fast       Slow if it is full, or the top record is not this object's. Word 0. ++lock_stack_size.
//   10   inflated   The monitor is the mark less its tag. With the monitor table it is Thread::cached_monitor, and
//                   slow if that is null or another object's. CAS its owner from 0 to the thread, or if that is the
//                   thread already, ++recursions. Word = the monitor + 2.
//
// exit   Slow unless the top record is this object's and the one below it has an object. By the record's word:
//   0               With fast locks, --lock_stack_size.
//   01   stack      CAS the mark from the record's address to the word.
//   01   fast       CAS the mark from itself with tag 00 to itself with tag 01. --lock_stack_size.
//   10   inflated   If recursions is not 0, --recursions. Else exchange owner with 0; then, if queued is not 0 and
//                   successor is null, someone must be woken: CAS owner back from 0, and slow if that succeeds.
//
// Any other failed CAS is slow.
#pragma once

#include "vm/base/events.h"
#include "vm/locks/monitor.h"
#include "vm/object/klass.h"

namespace newvm::synchronizer {
namespace uncontended {

[[gnu::always_inline]] inline bool enter_biased(Thread& thread, Object* object, MarkWord mark) {
  const MarkWord anonymous = object->klass()->prototype_header.load(std::memory_order_relaxed).with_age(mark.age());
  const MarkWord mine = anonymous.with_thread(thread.address());
  thread.lock_top->displaced = {0};
  return mark == mine || (mark == anonymous && object->cas_mark(mark, mine));
}

[[gnu::always_inline]] inline bool enter_stack_lock(Thread& thread, Object* object, MarkWord mark) {
  LockRecord* record = thread.lock_top;
  record->displaced = mark.is_neutral() ? mark : MarkWord{0};
  return mark.is_neutral() ? object->cas_mark(mark, {reinterpret_cast<Address>(record)})
                           : thread.owns_lock_record(mark.bits);
}

inline bool enter_fast_lock(Thread& thread, Object* object, MarkWord mark) {
  if (thread.lock_stack_size == kLockStackCapacity) return false;
  LockRecord* record = thread.lock_top;
  if (mark.is_neutral() ? !object->cas_mark(mark, mark.with_tag(MarkWord::kFastLocked)) : record[-1].object != object)
    return false;
  record->displaced = mark.is_neutral() ? mark : MarkWord{0};
  ++thread.lock_stack_size;
  return true;
}

inline bool enter_monitor(Thread& thread, const Object* object, MarkWord mark) {
  Monitor* monitor = uses_monitor_table() ? thread.cached_monitor : Monitor::at(mark);
  if (monitor == nullptr || monitor->object != object || !monitor->try_enter(thread)) return false;
  thread.lock_top->displaced = monitor->tagged();
  return true;
}

inline bool exit_fast_lock(Thread& thread, Object* object, MarkWord word) {
  const MarkWord locked = object->mark().with_tag(MarkWord::kFastLocked);
  if (word.bits != 0 && !object->cas_mark(locked, locked.with_tag(MarkWord::kUnlocked))) return false;
  --thread.lock_stack_size;
  return true;
}

}  // namespace uncontended

// False for "slow". While anyone listens to events everything is, for the full paths report each step.
[[gnu::always_inline]] inline bool try_enter(Thread& thread, Object* object) {
  if (thread.lock_top >= thread.lock_limit || events::enabled()) [[unlikely]] {
    return false;
  }
  const MarkWord mark = object->mark();
  const bool entered = mark.has_bias_pattern() ? uncontended::enter_biased(thread, object, mark)
                       : mark.is_inflated()    ? uncontended::enter_monitor(thread, object, mark)
                       : uses_fast_locks()     ? uncontended::enter_fast_lock(thread, object, mark)
                                               : uncontended::enter_stack_lock(thread, object, mark);
  if (entered) thread.lock_top++->object = object;
  return entered;
}

[[gnu::always_inline]] inline bool try_exit(Thread& thread, Object* object) {
  LockRecord* record = thread.lock_top - 1;
  if (record->object != object || record[-1].object == nullptr || events::enabled()) [[unlikely]] {
    return false;
  }
  const MarkWord word = record->displaced;
  const bool left = word.is_inflated()  ? Monitor::at(word)->try_exit(thread)
                    : uses_fast_locks() ? uncontended::exit_fast_lock(thread, object, word)
                                        : word.bits == 0 || object->cas_mark({reinterpret_cast<Address>(record)}, word);
  if (left) thread.lock_top = record;
  return left;
}

}  // namespace newvm::synchronizer
