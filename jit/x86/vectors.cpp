#include "jit/x86/emitter.h"
namespace newvm::jit {
void Emitter::emit_vector(Node*) {}
}  // namespace newvm::jit
