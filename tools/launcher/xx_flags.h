// The -XX flags of vm/base/flags.h, by name.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace newvm::tools {

// `setting` is what follows "-XX:": +Name, -Name or Name=value. False if newvm has no such flag. Throws UsageError for
// a value that it cannot have; `as_typed` is for the message.
bool set_flag(std::string_view setting, std::string_view as_typed);
bool was_given(std::string_view flag);

std::string_view flag_name(std::string_view setting);
// Whether the flag has that value already, or is one that cannot matter.
bool changes_nothing(std::string_view setting);

// A flag that newvm does not have: ignoring it changes nothing that the user sees, or may, or HotSpot lacks it too.
enum class ForeignFlag : uint8_t { kQuiet, kNoted, kUnknown };
ForeignFlag look_up_foreign_flag(std::string_view setting);
// Throws UsageError, with the nearest name.
[[noreturn]] void refuse_flag(std::string_view setting);

// As -XX:+PrintFlagsFinal shows them.
std::string describe_flags();

}  // namespace newvm::tools
