#include <fmt/format.h>

#include "tools/commands.h"
#include "tools/launcher/help.h"
#include "tools/launcher/launcher.h"
#include "tools/launcher/notices.h"
#include "tools/launcher/process.h"
#include "tools/messages/catalogue.h"
#include "tools/version.h"

namespace newvm::tools {
namespace {

// --lang is the one option that may come before the command.
Arguments after_language(Arguments arguments) {
  const bool is_apart = arguments.size() >= 2 && arguments[0] == "--lang";
  if (!is_apart && (arguments.empty() || !arguments[0].starts_with("--lang="))) return arguments;
  choose_language(is_apart ? arguments[1] : arguments[0].substr(arguments[0].find('=') + 1));
  return after_language(arguments.subspan(is_apart ? 2 : 1));
}

int dispatch(Arguments arguments) {
  arguments = after_language(arguments);
  if (arguments.empty()) {
    print_overview(stderr);
    return 1;
  }
  const std::string& first = arguments[0];
  if (first == "--help" || first == "-help" || first == "-h" || first == "help") {
    const Arguments topic = after_language(arguments.subspan(1));
    if (first == "help" && !topic.empty()) {
      after_language(topic.subspan(1));
      return dispatch(std::vector<std::string>{topic[0], "--help"});
    }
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
  newvm::voice.warn = newvm::tools::print_warning;
  try {
    return newvm::tools::dispatch(std::vector<std::string>(words + 1, words + count));
  } catch (const std::exception& error) {
    newvm::tools::fail(error);
  }
}
