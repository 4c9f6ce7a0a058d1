// Unlocking never takes a monitor away, for the next rival may be about to come. Idle ones are found at safepoints,
// where no thread can be between reading a mark and using its monitor, and their objects get plain marks again.
#pragma once

#include <atomic>
#include <memory>

#include "vm/locks/monitor.h"

namespace newvm::deflation {

// Takes over a monitor that its object's mark now leads to.
Monitor& adopt(std::unique_ptr<Monitor> monitor);
// At the end of start-up. From then on an idle monitor brings about a safepoint, if nothing else does.
void start();
// While this is set, an idle monitor brings about none: the program stands at the stepper's prompt.
inline std::atomic<bool> postponed{false};
// The monitors' objects, which are weak roots.
void visit_objects(RootVisitor visit);

}  // namespace newvm::deflation
