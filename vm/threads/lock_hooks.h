// The way up to vm/locks, which defines these, for the threads and classes that locks are built on.
#pragma once

#include "vm/threads/roots.h"

namespace newvm::synchronizer {

// May block and so collect. Throws StackOverflowError when there is no room for a lock record.
void enter(Thread& thread, Handle object);
// Never blocks or collects. False if this thread does not hold the lock. Locks may be left in any order.
[[nodiscard]] bool exit(Thread& thread, Object* object);

// The prototype header for a class that is being defined.
MarkWord initial_prototype_header();
// Milliseconds until classes become biasable; 0 if they are, or never will be.
int64_t biasing_delay_left();
// At every safepoint.
void deflate_idle_monitors();

}  // namespace newvm::synchronizer
