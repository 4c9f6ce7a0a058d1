#pragma once

#include <optional>
#include <string_view>

namespace newvm {

// As the last -D option of that name has it.
std::optional<std::string_view> given_property(std::string_view name);

}  // namespace newvm
