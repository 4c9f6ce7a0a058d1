// The end of the process, by whatever way the program comes to it.
#pragma once

#include <functional>

#include "vm/threads/thread.h"

namespace newvm {

// Hooks run on the halting thread, newest first, with the world stopped: here tools finish their files.
void at_halt(std::function<void()> hook);
[[noreturn]] void halt(Thread& thread, int status);

}  // namespace newvm
