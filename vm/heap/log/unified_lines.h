// The lines of -Xlog's gc tags: HotSpot 25's under that profile, and 17's under the others.
#pragma once

#include "vm/heap/log/records.h"

namespace newvm::unified_lines {

void print_start();
void print_pause(const PauseRecord& pause);
void print_exit(const heap::Layout& layout);
void print_refill(const Tlab& tlab);

}  // namespace newvm::unified_lines
