#pragma once

#include <string>

#include "vm/object/method.h"

namespace newvm {

// What the bytecode at `bci` could not do, and where the null came from, in HotSpot 17's words (JEP 358). Empty if
// that bytecode throws no NullPointerException of its own.
std::string explain_null_pointer(const Method& method, int bci);

}  // namespace newvm
