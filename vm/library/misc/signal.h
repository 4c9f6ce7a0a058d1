// The process's signals, set up as HotSpot has them.
#pragma once

#include <csetjmp>

#include "vm/threads/thread.h"

namespace newvm {

// Before any thread starts.
void install_signal_handlers();

// Does nothing but end the system call that a thread is waiting in.
int wakeup_signal();

// From then on compiled code leaves native memory to Unsafe's natives, which set what follows.
inline std::atomic<bool> has_mapped_files{false};
// While it is set, touching a mapped page that its file no longer has jumps here instead of ending the process.
inline thread_local sigjmp_buf* mapping_fault_exit = nullptr;

}  // namespace newvm
