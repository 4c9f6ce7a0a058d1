#include "tools/launcher/notices.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <span>

#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"

namespace newvm::tools {

std::string error_lines(std::string_view text) {
  if (language == Language::kEnglish && isatty(STDERR_FILENO) == 0) return std::string(text) + "\n";
  std::string lines;
  for (const std::string& line : split(text, '\n')) {
    const size_t indent = std::min(line.find_first_not_of(" \t"), line.size());
    lines += line.empty() ? "\n" : paragraph(line.substr(0, indent), line.substr(indent), -1, LongWords::kKeep);
  }
  return lines;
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
