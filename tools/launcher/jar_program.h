// -jar: what `java` does with the manifest of the jar that it runs. All of it throws UsageError.
#pragma once

#include <string>

namespace newvm::tools {

// Makes the jar the class path, and returns its Main-Class.
std::string open_jar_program(const std::string& path);
// Add-Opens and its like, once the class library has been chosen.
void apply_manifest_options(const std::string& path);

}  // namespace newvm::tools
