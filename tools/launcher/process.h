// Other programs: javac, java, and newvm itself.
#pragma once

#include <string>
#include <vector>

namespace newvm::tools {

struct ProcessResult {
  int status = 0;      // 128 + N after signal N
  std::string output;  // standard output and standard error together; of more than 2 MB, the start and end
};

// Runs `command` without a shell and with empty input, and waits for it. Throws UsageError if it cannot start.
// It gets a UTF-8 locale, since in any other the JDK cannot open a path that is not ASCII, and no VM options
// from the environment.
ProcessResult run_process(const std::vector<std::string>& command);

// The running executable.
std::string own_path();
// Where newvm's classes and data are: beside the executable in a build folder, in ../share/newvm once installed.
std::string find_share_dir();

}  // namespace newvm::tools
