// The way up to vm/locks, which defines these, for the threads and classes that locks are built on.
#pragma once

#include "vm/threads/roots.h"

namespace newvm::synchronizer {

// May block and so collect. Throws StackOverflowError when the lock stack is full.
void enter(Thread& thread, Handle object);
// Never blocks or collects. False if this thread does not hold the lock. Locks may be left in any order.
[[nodiscard]] bool exit(Thread& thread, Object* object);

// The prototype header for a class that is being defined.
MarkWord initial_prototype_header();
// At every safepoint.
void deflate_idle_monitors();

}  // namespace newvm::synchronizer
