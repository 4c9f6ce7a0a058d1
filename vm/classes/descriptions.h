// Classes, loaders and methods as HotSpot 17's error messages name them. All text is standard UTF-8.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/object/klass.h"

namespace newvm {

// "'app'", "'bootstrap'", "demo.Loader @4e25154f".
std::string describe_loader(const ClassLoaderData* loader);
// "java.lang.String is in module java.base of loader 'bootstrap'".
std::string describe_place(const Klass* klass);
// "A and B are in unnamed module of loader 'app'", or the place of each.
std::string describe_modules(const Klass* one, const Klass* other);
// "interface", "abstract class" or "class".
std::string_view describe_kind(const Klass* klass);
// "int, java.lang.String[]".
std::string describe_parameters(std::string_view method_descriptor);
// "'void demo.Point.move(int, int)'"; `name` is what stands before the bracket.
std::string describe_method(std::string_view name, std::string_view descriptor, std::string_view modifiers = {});
std::string describe_method(const Method& method);
std::string describe_conflict(const std::vector<Method*>& default_methods);
// For a NoSuchFieldError, as the HotSpot of this class library has it.
std::string describe_missing_field(const Klass& named, const MemberRef& field);

}  // namespace newvm
