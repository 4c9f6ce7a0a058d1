#include "vm/locks/synchronizer.h"

#include "vm/classes/exceptions.h"
#include "vm/locks/biased_locking.h"
#include "vm/locks/deflation.h"
#include "vm/locks/lightweight_locking.h"
#include "vm/locks/lock_report.h"
#include "vm/locks/stack_locking.h"

namespace newvm::synchronizer {
namespace {

// The two ways to lock an object that has neither a bias nor a monitor.
struct ThinLocks {
  decltype(&stack_locking::enter) enter;
  decltype(&stack_locking::exit) exit;
  decltype(&stack_locking::inflate) inflate;
  decltype(&stack_locking::hash) hash;
};

const ThinLocks& thin_locks() {
  static constexpr ThinLocks kStack{stack_locking::enter, stack_locking::exit, stack_locking::inflate,
                                    stack_locking::hash};
  static constexpr ThinLocks kFast{lightweight_locking::enter, lightweight_locking::exit, lightweight_locking::inflate,
                                   lightweight_locking::hash};
  return uses_fast_locks() ? kFast : kStack;
}

// The records of one object are left newest first, so the one with the displaced mark goes last.
LockRecord* newest_record(const Thread& thread, const Object* object) {
  for (LockRecord* record = thread.lock_top; record-- != thread.lock_base;) {
    if (record->object == object) return record;
  }
  return nullptr;
}

// Takes the lock, and leaves in the record what release will need.
void acquire(Thread& thread, Handle object, LockRecord& record) {
  record.displaced = {0};
  while (object->mark().has_bias_pattern()) {
    if (biased_locking::acquire(thread, object)) return;
  }
  if (Monitor* monitor = thin_locks().enter(thread, object.get(), record)) {
    monitor->enter(thread);
    record.displaced = monitor->tagged();
    report_unwritten(object.get(), LockAction::kLock, "locks:monitor-entered");
  }
}

void release(Thread& thread, Object* object, LockRecord& record) {
  const MarkWord word = record.displaced;
  if (Monitor* monitor = word.is_inflated() ? Monitor::at(word) : thin_locks().exit(thread, object, record)) {
    report_unwritten(object, LockAction::kUnlock, "locks:monitor-left");
    monitor->exit();
  }
}

// Making the error takes locks too.
[[noreturn]] void throw_no_room_for_record(Thread& thread) {
  thread.lock_limit += kSpareLockRecords;
  try {
    throw_stack_overflow(thread);
  } catch (const JavaException&) {
    thread.lock_limit -= kSpareLockRecords;
    throw;
  }
}

void check_owner(Thread& thread, Handle object, std::string_view reason) {
  biased_locking::revoke(thread, object, reason);
  if (newest_record(thread, object.get()) == nullptr) throw_not_lock_owner(thread);
}

}  // namespace

void enter(Thread& thread, Handle object) {
  if (thread.lock_top >= thread.lock_limit) throw_no_room_for_record(thread);
  acquire(thread, object, *thread.lock_top);
  thread.lock_top++->object = object.get();
}

bool exit(Thread& thread, Object* object) {
  LockRecord* record = newest_record(thread, object);
  if (record == nullptr) return false;
  if (object->mark().has_bias_pattern()) {
    report_unwritten(object, LockAction::kUnlock, "locks:bias-stays");
  } else {
    release(thread, object, *record);
  }
  record->object = nullptr;
  while (thread.lock_top[-1].object == nullptr) --thread.lock_top;
  return true;
}

void wait(Thread& thread, Handle object, int64_t millis) {
  if (millis < 0) throw_new(thread, "java/lang/IllegalArgumentException", "timeout value is negative");
  check_owner(thread, object, "locks:wait-needs-monitor");
  Monitor& monitor = thin_locks().inflate(thread, object.get(), "locks:wait-needs-wait-set");
  throw_if_interrupted(thread);
  // However long it is, a wait with a limit is a timed one to getState().
  const Deadline deadline =
      millis == 0 ? kForever : std::min(deadline_after_millis(millis), kForever - std::chrono::nanoseconds(1));
  report_unwritten(object.get(), LockAction::kWait, "locks:waits");
  const bool notified = monitor.wait(thread, deadline);
  report_unwritten(object.get(), LockAction::kWake, notified ? "locks:woken" : "locks:wait-ended");
  // A thread that is both notified and interrupted returns normally, so that the notification is not lost.
  if (!notified) throw_if_interrupted(thread);
}

void notify(Thread& thread, Handle object, bool all) {
  check_owner(thread, object, all ? "locks:notify-all-called" : "locks:notify-called");
  // A waiter keeps the monitor from being deflated, so without one there is no waiter.
  if (!object->mark().is_inflated()) return report_unwritten(object.get(), LockAction::kNotify, "locks:nobody-waits");
  thin_locks().inflate(thread, object.get(), "locks:contended").notify(all);
  report_unwritten(object.get(), LockAction::kNotify, all ? "locks:notified-all" : "locks:notified");
}

bool holds_lock(Thread& thread, Handle object) {
  biased_locking::revoke(thread, object, "locks:holds-lock-called");
  return newest_record(thread, object.get()) != nullptr;
}

int32_t identity_hash(Thread& thread, Handle object) {
  const MarkWord mark = object->mark();
  if (mark.is_neutral() && mark.hash() != 0) return mark.hash();
  biased_locking::revoke(thread, object, "locks:hash-needs-bits");
  if (const int32_t hash = thin_locks().hash(thread, object.get())) return hash;
  Monitor& monitor = *Monitor::at(object->mark());
  const bool is_new = monitor.install_hash(thread);
  report_unwritten(object.get(), LockAction::kHash, is_new ? "locks:hash-into-monitor" : "locks:hash-from-monitor");
  return monitor.displaced_mark().hash();
}

void start_biased_locking(Thread& thread) {
  biased_locking::start(thread);
  deflation::start();
}

void visit_weak_roots(RootVisitor visit) { deflation::visit_objects(visit); }

}  // namespace newvm::synchronizer
