// The list of threads, and their beginnings and ends.
#pragma once

#include "vm/base/function_ref.h"
#include "vm/runtime/handles.h"

namespace newvm::threads {

// Runs `body` as a VM thread that has no java.lang.Thread yet, on a native stack of the size that -Xss asks for, and
// waits for it. This is how the main thread starts.
void run_attached(FunctionRef<void(Thread&)> body);

// Thread.start0. Throws OutOfMemoryError if the system refuses.
void start(Thread& thread, Handle java_thread);
// Makes `java_thread`, whose constructor has yet to run, stand for the calling thread: alive and runnable.
void bind_main(Thread& thread, Handle java_thread);
// Hands the pending exception, if any, to the uncaught-exception handler, runs Thread.exit and wakes joiners.
void finish(Thread& thread);
void wait_for_non_daemons(Thread& thread);

// While the world is stopped.
void for_each(FunctionRef<void(Thread&)> visit);
int non_daemon_count();
// Every thread's frames, locals, lock records and own objects.
void visit_roots(RootVisitor visit);

}  // namespace newvm::threads
