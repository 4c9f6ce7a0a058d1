#pragma once

#include "tools/launcher/program.h"
#include "vm/object/klass.h"

namespace newvm::tools {

// The method with which a program starts: `main`, or that of CLASS.METHOD. Throws UsageError.
Method& find_entry_method(const Klass& main_class, const Program& program);

}  // namespace newvm::tools
