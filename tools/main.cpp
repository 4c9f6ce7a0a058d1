#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/launcher/process.h"
#include "tools/messages/catalogue.h"
#include "tools/version.h"

namespace newvm::tools {
namespace {

std::set<std::string> example_names() {
  std::set<std::string> names;
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(find_share_dir() + "/examples", error)) {
    if (file.path().extension() == ".java") names.insert(file.path().stem());
  }
  return names;
}

void print_overview(std::FILE* to) {
  fmt::print(to,
             "newvm is a small JVM that shows what `new` does.\n\n"
             "Usage: newvm [COMMAND] [OPTIONS] PROGRAM [ARGS]\n\nCommands:\n");
  for (const Command& command : kCommands) fmt::print(to, "  {:<9}{}\n", command.name, command.summary);
  fmt::print(to,
             "\n  newvm COMMAND --help     The command's options, and the VM's\n"
             "  newvm --version\n"
             "  newvm --print-jol-path   A class path to compile JOL programs against\n\n"
             "PROGRAM is a class name, a .class file, a .java file, -jar FILE, or one of the\n"
             "examples in {}/examples:",
             find_share_dir());
  size_t column = 80;
  for (const std::string& name : example_names()) {
    if (column + name.size() >= 78) {
      fmt::print(to, "\n ");
      column = 1;
    }
    fmt::print(to, " {}", name);
    column += name.size() + 1;
  }
  fmt::print(to, "\n");
}

int dispatch(Arguments arguments) {
  if (arguments.empty()) {
    print_overview(stderr);
    return 1;
  }
  const std::string& first = arguments[0];
  if (first == "help" && arguments.size() == 2) return dispatch(std::vector<std::string>{arguments[1], "--help"});
  if (first == "--help" || first == "-help" || first == "-h" || first == "help") {
    print_overview(stdout);
  } else if (first == "--version") {
    fmt::print("newvm {}\n", kVersion);
  } else if (first == "--print-jol-path") {
    fmt::print("{}/jol\n", find_share_dir());
  } else {
    for (const Command& command : kCommands) {
      if (first == command.name) return command.run(arguments.subspan(1));
    }
    return run_command(arguments);
  }
  return 0;
}

}  // namespace
}  // namespace newvm::tools

int main(int count, char** words) {
  newvm::tools::open_catalogue();
  try {
    return newvm::tools::dispatch(std::vector<std::string>(words + 1, words + count));
  } catch (const std::exception& error) {
    newvm::tools::fail(error.what());
  }
}
