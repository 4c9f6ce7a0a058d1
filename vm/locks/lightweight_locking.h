// HotSpot 25's lightweight locking. A fast lock only turns the mark's tag from 01 to 00, so hash, age and a compact
// header's klass stay where they are. The mark names no owner: a thread holds the lock if the object is on its lock
// stack, which has room for eight. What that stack cannot describe is inflated.
//
// Here the lock stack is those of the thread's lock records that name no monitor, and Thread::lock_stack_size counts
// them. An object's entries are next to each other among those.
#pragma once

#include <string_view>

#include "vm/locks/monitor.h"

namespace newvm::lightweight_locking {

// Each does what its namesake in stack_locking.h does.
Monitor* enter(Thread& thread, Object* object, LockRecord& record);
Monitor* exit(Thread& thread, Object* object, LockRecord& record);
Monitor& inflate(Thread& thread, Object* object, std::string_view reason);
int32_t hash(Thread& thread, Object* object);

}  // namespace newvm::lightweight_locking
