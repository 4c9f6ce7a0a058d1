// The subcommands. Each gets the arguments after its own name and returns the exit status, unless it halts the VM.
#pragma once

#include <string_view>

#include "tools/launcher/command_line.h"

namespace newvm::tools {

int run_command(Arguments arguments);
int trace_command(Arguments arguments);
int step_command(Arguments arguments);
int layout_command(Arguments arguments);
int explain_command(Arguments arguments);
int bench_command(Arguments arguments);

struct Command {
  std::string_view name;
  int (*run)(Arguments arguments);
  std::string_view summary;
};

inline constexpr Command kCommands[] = {
    {"run", run_command, "Run a program, as java would (the word 'run' may be left out)"},
    {"trace", trace_command, "Show each step of the objects that a program creates, as text, JSON or a page"},
    {"step", step_command, "Step through a program at a prompt, and into its creations"},
    {"explain", explain_command, "Say which allocations the JIT removed, and why the others stay"},
    {"bench", bench_command, "Measure allocation, interpreted and compiled"},
    {"layout", layout_command, "Show where the header, fields and gaps of an object lie"},
};

}  // namespace newvm::tools
