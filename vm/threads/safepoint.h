// Stopping the world. No signal is sent and no thread is suspended: each stops itself, at a place where all its
// references can be found. This is the side of the thread that asks; blocked.h has the states that the others go
// through.
#pragma once

#include "vm/base/function_ref.h"
#include "vm/threads/blocked.h"

namespace newvm {

// Stops here if another thread wants the world stopped. Objects may move.
void poll_safepoint(Thread& thread);

// Runs `operation` on this thread while every other is stopped or blocked. It may be nested.
void stop_the_world(Thread& thread, FunctionRef<void()> operation);

// Moves both real stack limits, keeping any request for a safepoint. Only the thread itself calls it.
void set_stack_limits(Thread& thread, Address slot_limit, Address native_limit);

}  // namespace newvm
