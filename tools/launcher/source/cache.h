// Compiled sources are kept in ~/.cache/newvm. The invariant: what comes from there is what javac would make now.
//
// An entry is named after all that javac is given: the sources, the options and the JDKs. What javac finds by itself on
// the class path is known only afterwards, so the entry's record lists where it looked, with a digest of what was
// there, which covers a class that has since appeared as well as one that has changed or gone. The classes are in a
// folder named after their own digest. Nothing is trusted without its digest, so damage only costs a compilation, and
// no file ever gets other content while a program may be running from it.
#pragma once

#include <string>

#include "tools/launcher/source/javac.h"

namespace newvm::tools::compilation {

struct CachedClasses : JavacResult {
  std::string folder;
};

// Throws UsageError.
CachedClasses compile_through_cache(const JavacJob& job);

}  // namespace newvm::tools::compilation
