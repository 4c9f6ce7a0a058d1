// The parts of the class library that newvm has no natives for. Each fails with an error that names it.
#pragma once

#include "vm/library/native.h"

namespace newvm {

// What the native methods of this class of the JDK do, or null if it belongs to no such part.
NativeFunction refusal_for(std::string_view class_name);

}  // namespace newvm
