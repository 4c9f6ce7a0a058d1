// Who compiles a hot method, and when: HotSpot's CompileBroker.
//
// A small program's few methods are compiled at once, by the thread that found them hot, so it is compiled the same way
// in every run. Once a program has shown itself to be large, they go into a queue for a thread of the compiler's own,
// and the interpreter goes on meanwhile. -Xbatch, and whatever must be repeatable, keeps to the first way throughout.
#pragma once

#include "vm/object/method.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

// Sets the thresholds at which the interpreter asks.
void open_broker();

// Code may or may not be installed afterwards. Objects may move.
void request_code(Thread& thread, Method& method, int entry_bci);

}  // namespace newvm::jit
