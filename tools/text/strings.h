#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools {

// Empty parts are kept, so there is always one.
std::vector<std::string> split(std::string_view text, char separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
// Of ASCII letters.
// "24 B", "1.5 KB", "4.0 MB".
std::string rounded_size(int64_t bytes);
// "1,000,000".
std::string grouped_digits(int64_t number);

}  // namespace newvm::tools
