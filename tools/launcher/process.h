// Other programs: javac, java, and newvm itself.
#pragma once

#include <string>
#include <vector>

namespace newvm::tools {

struct ProcessResult {
  int status = 0;      // 128 + N after signal N
  std::string output;  // standard output and standard error together
};

// Runs `command` without a shell and with empty input, and waits for it. Throws UsageError if it cannot start.
ProcessResult run_process(const std::vector<std::string>& command);

// The running executable.
std::string own_path();

}  // namespace newvm::tools
