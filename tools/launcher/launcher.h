// Starting the VM, for every command that needs one.
#pragma once

#include <exception>
#include <functional>
#include <string_view>

#include "tools/launcher/command_line.h"
#include "tools/launcher/program.h"
#include "vm/base/function_ref.h"

namespace newvm {
struct Klass;
class Thread;
}  // namespace newvm

namespace newvm::tools {

// Starts the VM as `flags` say, runs `body` on its main thread and halts with the status that returns. A UsageError or
// Java exception from `body` is reported and ends the process with status 1, without the halt hooks.
[[noreturn]] void start_vm(FunctionRef<int(Thread&)> body);

// Starts the VM and runs the program to its end, honouring --stats. `before_main` is called with eden empty and the
// main class linked but not initialised. A program that cannot start is reported as above.
[[noreturn]] void run_program(const CommandLine& line, const Program& program,
                              const std::function<void(Thread&, Klass& main_class)>& before_main = {});

// Like at_halt, but a UsageError from `hook` is reported and makes the exit status 1.
void when_finished(std::function<void()> hook);

// Prints "Error: MESSAGE" on standard error, then `details` as they are, and ends the process with status 1.
[[noreturn]] void fail(std::string_view message, std::string_view details = {});
[[noreturn]] void fail(const std::exception& error);

}  // namespace newvm::tools
