// The three encodings that meet in a JVM: class files hold modified UTF-8, strings UTF-16, and the outside world UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace newvm {

// Reads standard and modified UTF-8 alike. A malformed byte becomes U+FFFD.
std::u16string to_utf16(std::string_view text);
// A lone surrogate becomes U+FFFD.
std::string to_utf8(std::u16string_view text);
std::string to_modified_utf8(std::u16string_view text);
// Modified or damaged UTF-8 to valid standard UTF-8.
std::string to_utf8(std::string_view text);

// Of ASCII letters only.
std::string lower_case(std::string_view text);

// Valid UTF-8 in which control characters are spelled \u001b, \n and so on. For names, strings and source lines.
std::string printable(std::string_view text);

}  // namespace newvm
