// Locking, and the identity hash that shares the mark word with it.
//
// Compiled code has its own copy of the uncontended cases, and leaves all else to these functions:
//   enter  biased to this thread in the klass's epoch: push a record. Neutral: push a record holding the mark, and CAS
//          its address into the object. Pointing into this thread's lock stack: push a record holding 0.
//   exit   if the top record is the object's and the one below it is no hole: with the bias pattern, or a record
//          holding 0, pop; with a mark that points at the record, CAS the displaced mark back and pop.
// So a record for an inflated lock never holds 0, and the record below lock_base has a non-null object.
#pragma once

#include "vm/base/events.h"
#include "vm/object/klass.h"
#include "vm/threads/lock_hooks.h"
#include "vm/threads/roots.h"

namespace newvm::synchronizer {

// The same uncontended cases, for the interpreter. They never block, collect or throw; false means nothing was done.
// While anyone listens to events they leave each write of a mark to the full paths, which report it.
[[gnu::always_inline]] inline bool try_enter(Thread& thread, Object* object) {
  LockRecord* record = thread.lock_top;
  if (record >= thread.lock_limit) [[unlikely]] {
    return false;
  }
  const MarkWord mark = object->mark();
  if (mark.has_bias_pattern()) {
    const MarkWord anonymous = object->klass()->prototype_header.load(std::memory_order_relaxed).with_age(mark.age());
    const MarkWord mine = anonymous.with_thread(thread.address());
    if (mark != mine && (mark != anonymous || events::enabled() || !object->cas_mark(mark, mine))) return false;
  } else if (mark.is_neutral()) {
    record->displaced = mark;
    if (events::enabled() || !object->cas_mark(mark, {reinterpret_cast<Address>(record)})) return false;
  } else if (mark.is_stack_locked() && thread.owns_lock_record(mark.pointer())) {
    record->displaced = {0};
  } else {
    return false;
  }
  record->object = object;
  thread.lock_top = record + 1;
  return true;
}

[[gnu::always_inline]] inline bool try_exit(Thread& thread, Object* object) {
  LockRecord* record = thread.lock_top - 1;
  if (record->object != object || record[-1].object == nullptr) [[unlikely]] {
    return false;
  }
  const MarkWord mark = object->mark();
  if (!mark.has_bias_pattern() && record->displaced.bits != 0) {
    if (mark.displaced() != &record->displaced || events::enabled()) return false;
    if (!object->cas_mark(mark, record->displaced)) return false;
  }
  thread.lock_top = record;
  return true;
}

// Object.wait, notify and notifyAll, and Thread.holdsLock. Like the hash, each revokes a bias, and so may collect.
void wait(Thread& thread, Handle object, int64_t millis);
void notify(Thread& thread, Handle object, bool all);
bool holds_lock(Thread& thread, Handle object);

int32_t identity_hash(Thread& thread, Handle object);

// Called at the end of start-up: makes classes biasable, now or after BiasedLockingStartupDelay.
void start_biased_locking(Thread& thread);
// The objects of inflated monitors.
void visit_weak_roots(RootVisitor visit);

}  // namespace newvm::synchronizer
