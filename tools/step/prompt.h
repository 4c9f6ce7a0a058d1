#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace newvm::tools {

// The words that may follow these, which the user has typed so far.
using Completer = std::function<std::vector<std::string>(const std::vector<std::string>& words)>;

// A line from standard input, or nothing at its end. A terminal gets editing, history and completion. From a pipe no
// more than the line is taken, for the rest may be the program's, and it is echoed.
std::optional<std::string> read_line(const char* prompt, const Completer& completer);

std::vector<std::string> words_of(const std::string& line);

}  // namespace newvm::tools
