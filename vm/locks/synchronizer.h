// Locking, and the identity hash that shares the mark word with it: HotSpot's ObjectSynchronizer.
//
// A lock is as cheap as its history allows:
//
//   biased_locking.h        one thread has ever locked it      no write at all
//   stack_locking.h         threads take turns                 a compare-and-swap each way
//   lightweight_locking.h   HotSpot 25's, in place of both     the same
//   monitor.h               threads meet, or wait              queues, and parking
//
// In every state a thread holds a lock exactly if it has a lock record of the object. The common cases are in
// uncontended.h; enter and exit, which do all the rest, are declared in vm/threads/lock_hooks.h.
#pragma once

#include "vm/locks/uncontended.h"
#include "vm/threads/lock_hooks.h"
#include "vm/threads/roots.h"

namespace newvm::synchronizer {

// Object.wait, notify and notifyAll, and Thread.holdsLock. Like the hash, each revokes a bias, and so may collect.
void wait(Thread& thread, Handle object, int64_t millis);
void notify(Thread& thread, Handle object, bool all);
bool holds_lock(Thread& thread, Handle object);

int32_t identity_hash(Thread& thread, Handle object);

// Called at the end of start-up: sets off the clocks of biased locking and of deflation.
void start_biased_locking(Thread& thread);
// The objects of inflated monitors.
void visit_weak_roots(RootVisitor visit);

}  // namespace newvm::synchronizer
