// The stack lock, which books call the lightweight or thin lock of HotSpot 8 and 17. The owner copies the mark into a
// lock record, where it is the "displaced mark", and swaps the record's address into the object: one compare-and-swap
// to lock and one to unlock. The mark points at the owner's oldest record of the object, and its others hold 0.
#pragma once

#include <string_view>

#include "vm/locks/monitor.h"

namespace newvm::stack_locking {

// The object has no bias, for any of these. Each `reason` is a code for the trace.

// Takes the lock and fills in the record, or else returns the monitor that must be entered.
Monitor* enter(Thread& thread, Object* object, LockRecord& record);
// For a record that names no monitor. Leaves the lock, or else returns the monitor that must be left.
Monitor* exit(Thread& thread, Object* object, LockRecord& record);
// The object's monitor, made now if need be. If this thread holds the lock, it owns the monitor.
Monitor& inflate(Thread& thread, Object* object, std::string_view reason);
// 0 if the hash has to be in the monitor, which the object then has.
int32_t hash(Thread& thread, Object* object);

}  // namespace newvm::stack_locking
