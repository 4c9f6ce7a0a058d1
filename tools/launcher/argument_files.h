// Arguments that do not come from the shell: those of an @file, and those in the environment. All of it throws
// UsageError.
#pragma once

#include <string>
#include <vector>

namespace newvm::tools {

// By the rules of `java`: quotes, escapes and continued lines inside those, and comments from '#'.
std::vector<std::string> read_argument_file(const std::string& path);

// The words of a variable like JAVA_TOOL_OPTIONS, which has quotes but no escapes. Says that it was picked up.
std::vector<std::string> options_from_environment(const char* variable);

}  // namespace newvm::tools
