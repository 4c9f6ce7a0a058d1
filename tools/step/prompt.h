#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace newvm::tools {

// The words that may follow these, which the user has typed so far; `start` is the beginning of the next.
using Completer =
    std::function<std::vector<std::string>(const std::vector<std::string>& words, const std::string& start)>;

// A line from standard input, or nothing at its end. A terminal gets editing, history and completion. From a pipe no
// more than the line is taken, for the rest may be the program's, and it is echoed. It may be UTF-8 or UTF-16, and end
// in any way.
std::optional<std::string> read_line(const char* prompt, const Completer& completer);

// For when the program's source has used standard input up. Warns if the process has no terminal.
void take_commands_from_terminal();

// With the full-width characters of a Chinese keyboard as ASCII.
std::vector<std::string> words_of(const std::string& line);

}  // namespace newvm::tools
