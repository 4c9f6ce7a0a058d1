// Putting compiled code to use, and taking it out of use again.
#pragma once

#include "jit/code/compiled_method.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

// The caller holds history_mutex.
void install_code(CompiledMethod& code);

// A guess has failed at this site: calls go back to the interpreter, which learns more before the next compilation.
// Frames that are in the code stay there, for it is still right. Objects may move.
void record_trap(Thread& thread, const Site& site, Trap trap);

// Notes which methods the klass overrides, and throws out all code that took for granted that nothing did.
void invalidate_for(Thread& thread, Klass& klass);

// --stress=deopt: compiled code counts this down at each stress point, and leaves when it is below 0.
inline std::atomic<int64_t> stress_countdown{0};
void next_stress_interval();

}  // namespace newvm::jit
