// Field and method descriptors, such as "[I" and "(JLjava/lang/String;)V". They must be well formed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/base/types.h"

namespace newvm {

// Of a field descriptor, or "V".
BasicType basic_type(std::string_view descriptor);
std::vector<std::string_view> parameter_descriptors(std::string_view method_descriptor);
std::string_view return_descriptor(std::string_view method_descriptor);
// Without the receiver.
int parameter_slots(std::string_view method_descriptor);
// The name that a klass goes by: "Ljava/lang/String;" gives "java/lang/String", and "[I" stays.
std::string_view class_name_of(std::string_view reference_descriptor);
// The reverse.
std::string descriptor_of(std::string_view class_name);

// For people, in standard UTF-8: "[Ljava/lang/String;" gives "java.lang.String[]".
std::string source_type_name(std::string_view descriptor);
// As Class.getName() has it, in standard UTF-8: "java/lang/String" gives "java.lang.String".
std::string dotted_name(std::string_view class_name);

}  // namespace newvm
