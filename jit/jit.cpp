#include "jit/jit.h"

namespace newvm::jit {

void install() {}

}  // namespace newvm::jit
