// One stop of the world: a young collection, a full one, or the first and then the second.
#pragma once

#include "vm/heap/collectors/plan.h"

namespace newvm {

// While the world is stopped.
void run_pause(const PauseRequest& request);

}  // namespace newvm
