#pragma once

#include <span>
#include <string>
#include <vector>

#include "vm/object/klass.h"

namespace newvm::tools {

// The lines of the file that one of the user's classes came from, as its author sees them, with tabs as spaces. Line n
// is at n - 1. Empty if there is no such file among what newvm has compiled, in the folders of `source_path`, or near
// the class path. It may read a file each time.
std::vector<std::string> source_lines(const Klass& klass, std::span<const std::string> source_path);

}  // namespace newvm::tools
