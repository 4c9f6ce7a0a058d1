#pragma once

namespace newvm::jit {

// Has the interpreter hand hot methods and loops to the JIT. Called before the VM starts, unless -Xint is given.
void install();

// Whether each `compiled` event carries a listing of the machine code.
inline bool list_assembly = false;

}  // namespace newvm::jit
