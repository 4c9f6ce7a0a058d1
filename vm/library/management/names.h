// How HotSpot's reports name things. None of these collects.
#pragma once

#include <string>
#include <string_view>

#include "vm/object/klass.h"

namespace newvm::management {

// Of the class library: "17.0.15".
std::string library_version();
// "java.base@17.0.15"; empty for an unnamed module.
std::string versioned_module(const Klass& klass);

}  // namespace newvm::management
