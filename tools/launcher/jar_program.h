#pragma once

#include <string>

namespace newvm::tools {

// -jar: makes the jar the class path, acts on its manifest as `java` does, and returns its Main-Class. Throws
// UsageError.
std::string open_jar_program(const std::string& path);

}  // namespace newvm::tools
