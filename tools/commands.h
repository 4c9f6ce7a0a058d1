// The subcommands. Each gets the arguments after its own name and returns the exit status, unless it halts the VM.
#pragma once

#include <span>
#include <string>

namespace newvm::tools {

using Arguments = std::span<const std::string>;

int run_command(Arguments arguments);
int trace_command(Arguments arguments);
int step_command(Arguments arguments);
int layout_command(Arguments arguments);
int explain_command(Arguments arguments);
int bench_command(Arguments arguments);

}  // namespace newvm::tools
