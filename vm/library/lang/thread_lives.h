// Java's side of a thread's life: what java.lang.Thread expects of the VM.
#pragma once

#include <string_view>

#include "vm/threads/roots.h"

namespace newvm::threads {

// Thread.start0. Throws OutOfMemoryError if the system refuses.
void start(Thread& thread, Handle java_thread);
// Gives the calling thread, which the VM has started, a java.lang.Thread: alive and runnable.
void adopt(Thread& thread, Handle group, std::string_view name, bool daemon);
// The main thread's, with the two groups above it.
void adopt_main(Thread& thread);
// The root of all groups.
Handle system_group();
// Hands the pending exception, if any, to the uncaught-exception handler, runs Thread.exit and wakes joiners.
void finish(Thread& thread);
void wait_for_non_daemons(Thread& thread);

// A virtual thread runs on a system thread of its own, as the library allows a VM without continuations.
bool is_virtual(const Object* java_thread);

// At least 1.
int non_daemon_count();

}  // namespace newvm::threads
