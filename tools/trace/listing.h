// A method as text: its bytecodes, and its source lines if the file can be found.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/launcher/command_line.h"
#include "tools/trace/step.h"

namespace newvm::tools {

struct ListedBytecode {
  int bci;
  int line;
  std::string text;  // "invokespecial #9 Point.<init>(int, int)"
};

std::string bytecode_text(Place place);
std::vector<ListedBytecode> list_bytecodes(const Method& method);
// "Main.java:12", or as much of that as the class file knows, or nothing.
std::string source_position(Place place);

// Finds and keeps source files. For one thread at a time.
class Sources {
 public:
  // Looks in --source-path, where newvm compiled the program, and around each folder of the class path.
  explicit Sources(const CommandLine& line);
  // Line n is at n - 1. Empty if there is no such file.
  const std::vector<std::string>& lines_of(const Klass& klass);
  // Without its indentation; empty if unknown.
  std::string line_at(Place place);

 private:
  std::vector<std::string> folders_;
  std::map<std::string, std::vector<std::string>> files_;
};

}  // namespace newvm::tools
