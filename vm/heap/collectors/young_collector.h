// The young collection: copies what is alive, and leaves eden empty.
#pragma once

#include <optional>

#include "vm/heap/figures.h"
#include "vm/heap/young_generation.h"

namespace newvm {

// Moves every live object out of eden and the from-space, and swaps the survivor spaces. Gives the survivors' ages, or
// nothing after a promotion failure: then some objects have stayed, nothing is freed, and a compaction must follow.
// What it moves is added to `moves`.
std::optional<AgeTable> evacuate_young(bool promote_all, Moves& moves);

}  // namespace newvm
