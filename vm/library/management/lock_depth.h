// A thread dump puts each lock under the frame that took it, which only the bytecode can tell.
#pragma once

#include "vm/object/method.h"

namespace newvm::management {

// How many locks a frame holds before this bytecode, by counting monitorenter and monitorexit along a path to it.
int locks_held_at(const Method& method, int bci);

}  // namespace newvm::management
