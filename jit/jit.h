#pragma once

namespace newvm::jit {

// Has the interpreter hand hot methods and loops to the JIT. Called before the VM starts, unless -Xint is given.
void install();

}  // namespace newvm::jit
