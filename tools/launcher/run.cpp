// newvm run
#include <fmt/format.h>

#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/version.h"
#include "vm/base/flags.h"

namespace newvm::tools {

int run_command(Arguments arguments) {
  const Usage usage = {
      .command = "run",
      .operands = "PROGRAM [ARGS]",
      .description = "launcher:help-run",
      .options = {{"-version", "", "launcher:help-version"}, {"-showversion", "", "launcher:help-showversion"}},
  };
  const CommandLine line = parse_command_line(usage, arguments);
  if (line.has("-version") || line.has("-showversion")) fmt::print(stderr, "newvm {}\n", kVersion);
  // The VM starts even so: it checks the flags, and works out the sizes that PrintFlagsFinal shows.
  if (line.has("-version") || (flags.PrintFlagsFinal && line.operands.empty())) start_vm([](Thread&) { return 0; });
  run_program(line, locate_program(line));
}

}  // namespace newvm::tools
