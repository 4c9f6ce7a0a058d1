// What every thread is doing, as text: the answer to SIGQUIT.
#pragma once

#include <string>

#include "vm/threads/thread.h"

namespace newvm::management {

// What jstack prints: each thread's stack with the locks that it holds and awaits, then any deadlocks. It stops the
// world, and makes no Java object. `with_synchronizers` is jstack's -l.
std::string thread_dump(Thread& thread, bool with_synchronizers = false);

}  // namespace newvm::management
