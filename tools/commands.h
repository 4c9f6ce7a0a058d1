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
  std::string_view summary;  // a code in the catalogue
};

inline constexpr Command kCommands[] = {
    {"run", run_command, "main:run"},       {"trace", trace_command, "main:trace"},
    {"step", step_command, "main:step"},    {"explain", explain_command, "main:explain"},
    {"bench", bench_command, "main:bench"}, {"layout", layout_command, "main:layout"},
};

}  // namespace newvm::tools
