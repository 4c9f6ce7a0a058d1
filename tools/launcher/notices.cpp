#include "tools/launcher/notices.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <span>

#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"

namespace newvm::tools {

std::string error_lines(std::string_view text) {
  const bool wraps = language != Language::kEnglish || isatty(STDERR_FILENO) != 0;
  std::string lines;
  for (const std::string& line : split(text, '\n')) {
    const std::string indent = line.substr(0, line.find_first_not_of(" \t"));
    const std::string rest = printable(line.substr(indent.size()));
    lines +=
        wraps && !rest.empty() ? paragraph(indent, rest, -1, LongWords::kKeep) : fmt::format("{}{}\n", indent, rest);
  }
  return lines;
}

std::string system_cause(int error) {
  switch (error) {
    case ENOENT: return say("launcher:errno-absent");
    case EACCES: return say("launcher:errno-denied");
    case EISDIR: return say("launcher:errno-folder");
    case ENOTDIR: return say("launcher:errno-not-folder");
    case ENOSPC: return say("launcher:errno-full");
    case EROFS: return say("launcher:errno-read-only");
    default: return std::strerror(error);
  }
}

void print_notice(std::string_view text) { fmt::print(stderr, "{}", error_lines(text)); }

void print_warning(const Message& message) { print_notice("newvm: " + printable(say(message))); }

void warn_of_list(const std::vector<std::string>& items, std::string_view separator,
                  const std::function<Message(const std::string& list)>& with_list) {
  for (size_t shown = items.size();; --shown) {
    std::string list = fmt::to_string(fmt::join(std::span(items).first(shown), separator));
    if (shown < items.size()) list += fmt::format(" (+{})", items.size() - shown);
    const std::string line = "newvm: " + printable(say(with_list(list)));
    if (shown > 1 && display_width(line) > kLineWidth) continue;
    fmt::print(stderr, "{}\n", line);
    return;
  }
}

}  // namespace newvm::tools
