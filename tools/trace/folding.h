// Makes a long run short enough to read: only what is new is shown, and what repeats it is counted.
//
// A creation is new if its site has not gone that way before, from the bytecode to `push`. Its steps are held back
// until that is known. A lock, move or death is new if nothing from the same site has had one for the same reason.
// Beyond the limit a site, a refill, an allocation outside the TLAB or a collection can still be new.
#pragma once

#include "tools/trace/trace_writer.h"

namespace newvm::tools {

// Without `folds`, all that lies within the limit is shown.
std::unique_ptr<TraceWriter> make_folder(std::unique_ptr<StoryWriter> writer, bool folds, int64_t limit);

}  // namespace newvm::tools
