// Run-time packages (JVMS 5.3), on which both access and overriding depend.
#pragma once

#include <string_view>

#include "vm/object/klass.h"

namespace newvm {

// "java/lang" for "java/lang/String"; empty in the default package.
std::string_view package_of(std::string_view class_name);
// Same loader and same package name. An array goes by its element.
bool same_runtime_package(const Klass* one, const Klass* other);

}  // namespace newvm
