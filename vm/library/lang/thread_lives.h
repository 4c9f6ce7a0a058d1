// Java's side of a thread's life: what java.lang.Thread expects of the VM.
#pragma once

#include "vm/threads/roots.h"

namespace newvm::threads {

// Thread.start0. Throws OutOfMemoryError if the system refuses.
void start(Thread& thread, Handle java_thread);
// Makes `java_thread`, whose constructor has yet to run, stand for the calling thread: alive and runnable.
void bind_main(Thread& thread, Handle java_thread);
// Hands the pending exception, if any, to the uncaught-exception handler, runs Thread.exit and wakes joiners.
void finish(Thread& thread);
void wait_for_non_daemons(Thread& thread);

// At least 1.
int non_daemon_count();

}  // namespace newvm::threads
