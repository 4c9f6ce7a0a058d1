#pragma once

namespace newvm::jit {

// Has the interpreter hand hot methods and loops to the JIT. Called before the VM starts, unless -Xint is given.
// If the system refuses executable memory, it warns and leaves everything to the interpreter.
void install();

// Whether `compiled` events carry the machine code, with comments.
inline bool list_assembly = false;

}  // namespace newvm::jit
