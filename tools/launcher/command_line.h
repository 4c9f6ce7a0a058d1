// A command's arguments: its own options and the VM's, in any order, then its operands. VM options also come from
// a source's comments and from the environment; a later one overrides an earlier one.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools {

using Arguments = std::span<const std::string>;

struct Option {
  std::string_view name;   // "--format"
  std::string_view value;  // "text|json" is checked; "N" is a whole number; "FILE" is any text; empty for a switch
  std::string_view help;   // a code in the catalogue, like "trace:help-format"
};

// What a command accepts, and what its --help says.
struct Usage {
  std::string_view command;      // "trace"
  std::string_view operands;     // "PROGRAM [ARGS]"
  std::string_view description;  // a code in the catalogue
  std::vector<Option> options = {};
  bool options_may_follow = false;  // otherwise all that follows the first operand is the program's
};

struct CommandLine {
  std::map<std::string, std::vector<std::string>, std::less<>> options;  // the command's own, with each value given
  std::vector<std::string> vm_options;                                   // also from files, comments and variables
  std::vector<std::string> operands;
  bool is_jar = false;  // the first operand followed -jar
  bool has_class_path = false;
  std::string stats_file;

  [[nodiscard]] bool has(std::string_view option) const { return options.contains(option); }
  // The last value given.
  [[nodiscard]] std::string value(std::string_view option, std::string_view otherwise = {}) const;
  [[nodiscard]] int64_t number(std::string_view option, int64_t otherwise) const;
};

// Also sets `flags`, from which the heap later settles `geometry`. After --help it prints the help and exits. Throws
// UsageError.
CommandLine parse_command_line(const Usage& usage, Arguments arguments);

}  // namespace newvm::tools
