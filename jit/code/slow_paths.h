// The C++ that compiled code calls, through the stubs. No C++ exception may leave it: there are no tables to unwind
// compiled frames by. A Java exception is left pending instead.
#pragma once

#include "jit/code/compiled_frame.h"

namespace newvm::jit {

// Does what the site at `sp` asks. Gives 0 to go on in the frame, or the bytes to pop in order to return from it.
size_t run_slow_path(Thread& thread, Address sp) noexcept;

// Both find their arguments in Thread::overflow_arguments.
int64_t call_interpreted(Thread& thread, Method& method) noexcept;
int64_t call_function(Thread& thread, NativeFunction function) noexcept;

// deoptimization.cpp: finishes the frame's work in the interpreter, and leaves the result in the frame.
void deoptimize(Thread& thread, const CompiledFrame& frame);

}  // namespace newvm::jit
