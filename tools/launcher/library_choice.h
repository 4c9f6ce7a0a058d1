// Which JDK's class library a program runs on: that of --java-home; else the profile's, which is 17 but under
// --hotspot=25; a newer one for a program that needs it; and any that serves where that one is not installed.
// The choice is left in flags.java_home.
#pragma once

#include <vector>

#include "vm/classfile/jdk_image.h"

namespace newvm::tools {

// For a program of this Java release, or 0 if any will do. It never goes back to an older library. Throws UsageError.
Jdk choose_library(int release = 0);

// The JDKs with which to try a source in turn, since only javac can tell that it needs a newer one. Throws UsageError.
std::vector<Jdk> compilers_for(int release);
void use_library_of(const Jdk& compiler);

}  // namespace newvm::tools
