// The VM's life: start-up, `main`, exit. A process has one VM.
#pragma once

#include <string>
#include <vector>

#include "vm/library/halt.h"
#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

// Starts the heap and the class library, then runs `body` on the main thread. `flags`, `engine` and `bind_natives`
// must be set. Throws UsageError if the VM cannot start.
void run_vm(FunctionRef<void(Thread&)> body);

// Where the main class comes from: the application loader, unless -Djava.system.class.loader has named another.
ClassLoaderData* system_loader();

// Empties eden, calls `before_main`, initialises the class and runs `main`; then waits for the other threads, runs the
// shutdown hooks and halts, with status 1 after an uncaught exception.
[[noreturn]] void run_main(Thread& thread, Klass& main_class, Method& main, const std::vector<std::string>& arguments,
                           FunctionRef<void()> before_main);

}  // namespace newvm
