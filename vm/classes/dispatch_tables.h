// Overriding and method selection (JVMS 5.4.5 and 5.4.6), worked out once for each class and kept in tables.
#pragma once

#include <string_view>
#include <vector>

#include "vm/object/klass.h"

namespace newvm {

// Also numbers the klass's methods. Methods that a class has only from interfaces are in its itable alone.
void build_vtable(Klass& klass);
void build_itable(Klass& klass);

// Of the instance methods with this name and descriptor in the klass's superinterfaces, those that no other overrides.
std::vector<Method*> maximally_specific(const Klass& klass, std::string_view name, std::string_view descriptor);
// Those of them that have a body. One is a selection; more are a conflict.
std::vector<Method*> default_methods(const Klass& klass, std::string_view name, std::string_view descriptor);
// The instance method of a class or superclass that would implement this interface method, public or not.
Method* find_implementation(const Klass& klass, const Method& method);

}  // namespace newvm
