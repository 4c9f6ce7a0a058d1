#pragma once

#include <span>
#include <string>
#include <string_view>

namespace newvm::tools {

// The candidate that the fewest edits turn `word` into, whatever the letter case. There must be one.
std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates);
// Whether `word` is likely to be `candidate` mistyped.
bool is_near(std::string_view word, std::string_view candidate);

}  // namespace newvm::tools
