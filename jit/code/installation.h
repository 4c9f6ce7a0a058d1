// The life of compiled code, in HotSpot's words. It is installed, and calls enter it. When a guess fails it is made not
// entrant: calls go back to the interpreter, but frames that are in it stay. When the last has left, a sweep frees it.
#pragma once

#include "jit/code/compiled_method.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

// Null, and the code is freed, if a method that it inlined has been overridden while it was being compiled.
const CompiledMethod* install_code(std::unique_ptr<CompiledMethod> code);
// Null if there is none. It is good until the thread's next safepoint.
const CompiledMethod* installed_code(const Method& method, int entry_bci);
// CompiledMethod::hot_size of the whole method's code, or 0.
size_t installed_size(const Method& method);

// A guess has failed at this site, and the interpreter is to learn more before the next compilation.
void record_trap(Thread& thread, const Site& site, Trap trap);

// Notes which methods the klass overrides, and throws out all code that took for granted that nothing did.
void invalidate_for(Thread& thread, Klass& klass);

// Frees discarded code, if there is enough of it to be worth stopping the world. Objects may move.
void sweep_code(Thread& thread);

// --stress=deopt: compiled code counts this down at each stress point, and leaves when it is below 0.
inline std::atomic<int64_t> stress_countdown{0};
void next_stress_interval();

}  // namespace newvm::jit
