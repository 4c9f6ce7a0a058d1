// A stop may name a class that is yet to be loaded, so a mistyped name cannot be told by the loaded classes alone.
#pragma once

#include <optional>
#include <string>

namespace newvm::tools {

// Nothing if the pattern matches a class that is loaded, that the program's class files lead to, or that is on the
// class path or in the JDK under just that name. Otherwise the name that was probably meant, or an empty one.
std::optional<std::string> nearest_if_unknown(std::string pattern);

}  // namespace newvm::tools
