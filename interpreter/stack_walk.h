// A thread's frames as the collector and stack traces need them. Engine says when each may be called.
#pragma once

#include "vm/threads/engine.h"

namespace newvm {

void visit_frame_roots(const Thread& thread, RootVisitor visit);
void walk_frames(const Thread& thread, FunctionRef<bool(const StackFrame&)> visit);

}  // namespace newvm
