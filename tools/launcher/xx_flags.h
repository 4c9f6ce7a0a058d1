// The -XX flags of vm/base/flags.h, by name.
#pragma once

#include <string>
#include <string_view>

namespace newvm::tools {

// `setting` is what follows "-XX:": +Name, -Name or Name=value. False if newvm has no such flag. Throws UsageError for
// a value that it cannot have; `as_typed` is for the message.
bool set_flag(std::string_view setting, std::string_view as_typed);
bool was_given(std::string_view flag);

// For a flag that newvm does not have: whether ignoring it may change what the user sees. Throws UsageError, with the
// nearest name, if HotSpot does not have it either.
bool ignoring_flag_matters(std::string_view setting);

// As -XX:+PrintFlagsFinal shows them.
std::string describe_flags();

}  // namespace newvm::tools
