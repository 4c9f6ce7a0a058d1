// Most objects are only ever locked by one thread. A biasable object takes that thread's address into its mark, once,
// and from then on the thread locks and unlocks it without an atomic instruction or a write to the object. The price is
// paid by whoever else wants the mark: only the owner's lock records say whether it holds the lock, so it must be
// stopped.
// HotSpot calls this BiasedLocking, and ending a bias revocation.
#pragma once

#include <string_view>

#include "vm/threads/roots.h"

namespace newvm::biased_locking {

// For locking an object with the bias pattern. True if it is now biased to this thread; if not, it has lost its bias or
// another thread has changed the mark. Objects may move.
bool acquire(Thread& thread, Handle object);

// Leaves the object without the bias pattern, for good. `reason` is a code for the trace. Objects may move.
void revoke(Thread& thread, Handle object, std::string_view reason);

// At the end of start-up: makes classes biasable, now or after BiasedLockingStartupDelay.
void start(Thread& thread);

}  // namespace newvm::biased_locking
