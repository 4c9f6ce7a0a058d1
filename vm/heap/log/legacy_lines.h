// HotSpot 8's log, as far as the Print flags ask for it.
#pragma once

#include <string>

#include "vm/heap/log/records.h"

namespace newvm::legacy_lines {

std::string of_pause(const PauseRecord& pause);
std::string at_exit(const heap::Layout& layout);

}  // namespace newvm::legacy_lines
