// The runtime as the collectors see it: its threads, its roots, and the way to the Reference Handler thread.
#pragma once

#include "vm/heap/heap.h"
#include "vm/threads/thread.h"

namespace newvm {

HeapHost& heap_host();

// From now on each collection advances SoftReference.clock.
void start_soft_reference_clock(Thread& thread);
// Blocks until heap::pending_references() is not empty.
void await_pending_references(Thread& thread);
// Blocks until the Reference Handler and the Finalizer, which the library has just started, wait for work. On their way
// there they load classes and allocate, and if that fell into `main` no two runs would have the same heap.
void await_reference_threads(Thread& thread);

}  // namespace newvm
