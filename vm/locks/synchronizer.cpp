// A lock is as cheap as its history allows: biased (biased_locking.h), then a stack lock, then a monitor (monitor.h).
// In every state a thread holds a lock exactly if its lock stack has a record of the object.
#include "vm/locks/synchronizer.h"

#include "vm/classes/exceptions.h"
#include "vm/locks/biased_locking.h"
#include "vm/locks/mark_change.h"
#include "vm/locks/monitor.h"

namespace newvm::synchronizer {
namespace {

// In the record of a lock that is biased or inflated: anything but 0, which would mean a stack lock's re-entry.
constexpr MarkWord kUnused{MarkWord::kForwarded};

// The records of one object are left newest first, so the one with the displaced mark goes last.
LockRecord* newest_record(const Thread& thread, const Object* object) {
  for (LockRecord* record = thread.lock_top; record-- != thread.lock_base;) {
    if (record->object == object) return record;
  }
  return nullptr;
}

// Takes the lock, and leaves in the record what exit will need.
void acquire(Thread& thread, Handle object, LockRecord& record) {
  record.displaced = kUnused;
  while (object->mark().has_bias_pattern()) {
    if (biased_locking::acquire(thread, object)) return;
  }
  const MarkWord mark = object->mark();
  if (mark.is_neutral()) {
    record.displaced = mark;
    const MarkWord locked{reinterpret_cast<Address>(&record)};
    if (change_mark(object.get(), mark, locked, "locked: the mark moves to a lock record")) return;
  } else if (mark.is_stack_locked() && thread.owns_lock_record(mark.pointer())) {
    record.displaced = {0};
    return;
  }
  // Nobody spins on a stack lock: the first sign of a rival inflates it.
  Monitor::inflate(object.get(), "contended").enter(thread);
}

// Making the error takes locks too.
[[noreturn]] void throw_lock_stack_full(Thread& thread) {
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
  if (thread.lock_top >= thread.lock_limit) throw_lock_stack_full(thread);
  acquire(thread, object, *thread.lock_top);
  thread.lock_top++->object = object.get();
}

bool exit(Thread& thread, Object* object) {
  LockRecord* record = newest_record(thread, object);
  if (record == nullptr) return false;
  const MarkWord mark = object->mark();
  if (!mark.has_bias_pattern() && record->displaced.bits != 0) {
    const bool restored =
        mark.displaced() == &record->displaced &&
        change_mark(object, mark, record->displaced, "unlocked: the mark returns from the lock record");
    // If not, another thread has inflated the lock or is doing so.
    if (!restored) Monitor::inflate(object, "contended").exit();
  }
  record->object = nullptr;
  while (thread.lock_top[-1].object == nullptr) --thread.lock_top;
  return true;
}

void deflate_idle_monitors() { Monitor::deflate_idle(); }

void wait(Thread& thread, Handle object, int64_t millis) {
  if (millis < 0) throw_new(thread, "java/lang/IllegalArgumentException", "timeout value is negative");
  check_owner(thread, object, "wait needs a monitor");
  Monitor& monitor = Monitor::inflate(object.get(), "wait needs a wait set");
  // However long it is, a wait with a limit is a timed one to getState().
  const Deadline deadline =
      millis == 0 ? kForever : std::min(deadline_after_millis(millis), kForever - std::chrono::nanoseconds(1));
  // A thread that is both notified and interrupted returns normally, so that the notification is not lost.
  if (thread.is_interrupted() || !monitor.wait(thread, deadline)) throw_if_interrupted(thread);
}

void notify(Thread& thread, Handle object, bool all) {
  check_owner(thread, object, all ? "notifyAll was called" : "notify was called");
  // A stack lock has no waiters.
  if (!object->mark().is_stack_locked()) Monitor::inflate(object.get(), "contended").notify(all);
}

bool holds_lock(Thread& thread, Handle object) {
  biased_locking::revoke(thread, object, "holdsLock was called");
  return newest_record(thread, object.get()) != nullptr;
}

int32_t identity_hash(Thread& thread, Handle object) {
  if (object->mark().has_bias_pattern()) biased_locking::revoke(thread, object, "the hash needs the thread's bits");
  const MarkWord mark = object->mark();
  if (mark.is_neutral()) {
    if (mark.hash() != 0) return mark.hash();
    const MarkWord hashed = mark.with_hash(thread.next_hash());
    if (change_mark(object.get(), mark, hashed, "hashed: first request for the identity hash")) return hashed.hash();
  } else if (mark.is_stack_locked() && thread.owns_lock_record(mark.pointer()) && mark.displaced()->hash() != 0) {
    return mark.displaced()->hash();
  }
  // A displaced mark in a lock record is never changed, for a rival may be copying it. One in a monitor may be.
  return Monitor::inflate(object.get(), "the hash is wanted while it is locked").hash(thread);
}

void visit_weak_roots(RootVisitor visit) { Monitor::visit_objects(visit); }

}  // namespace newvm::synchronizer
