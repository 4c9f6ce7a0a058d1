// Frames as the library's objects.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "vm/threads/engine.h"

namespace newvm {

using Frames = std::vector<StackFrame>;

inline constexpr std::string_view kStackWalker = "java/lang/StackStreamFactory$AbstractStackWalker";

Object* new_stack_trace_element(Thread& thread, const StackFrame& frame);
Object* new_stack_trace(Thread& thread, std::span<const StackFrame> frames);
// What a StackWalker in this mode is shown, oldest first. The library holds the list's address as its "anchor".
Frames frames_to_walk(Thread& thread, int64_t mode);

}  // namespace newvm
