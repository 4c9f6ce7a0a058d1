#pragma once

#include <string>

#include "tools/trace/step.h"

namespace newvm::tools {

// What happened and why, in plain words and with the step's own figures.
std::string narrate(const Step& step);

}  // namespace newvm::tools
