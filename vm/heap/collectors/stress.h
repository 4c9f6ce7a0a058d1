// --stress=gc. Eden seems to be full at once, so every allocation collects, and a reference that the collector was not
// told of goes stale straight away. Later it seems a little larger each time, so that long programs still end.
#pragma once

#include "vm/heap/collectors/plan.h"

namespace newvm::stress {

// All while the world is stopped.
void start();
// Whether it is only the pretence that refused an object of this size.
bool is_due(size_t size);
// The collection whose turn it is.
PauseRequest next_request();
// At the end of each pause: moves Generations::eden_limit.
void after_pause();

}  // namespace newvm::stress
