#include "tools/text/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cwchar>

#include "vm/base/text.h"

namespace newvm::tools {
namespace {

// Removes the first character of valid UTF-8.
char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const size_t length = std::min<size_t>(text.size(), lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4);
  char32_t character = length == 1 ? lead : lead & (0x7F >> length);
  for (size_t i = 1; i < length; ++i) character = character << 6 | (text[i] & 0x3F);
  text.remove_prefix(length);
  return character;
}

// The C library knows the widths, but only in a UTF-8 locale, which the user's may not be.
int columns_of(char32_t character) {
  if (character < 0x7F) return character >= ' ' ? 1 : 0;
  static const locale_t kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = uselocale(kUtf8);
  const int columns = wcwidth(static_cast<wchar_t>(character));
  uselocale(previous);
  return columns < 0 ? 1 : columns;
}

std::string padding(std::string_view text, int width) {
  std::string spaces(std::max(0, width - display_width(text)), ' ');
  return spaces;
}

bool closes(char32_t c) {
  return std::u32string_view(U"，。、；：？！）】》」』”’…％,.;:?!)]}%").find(c) != std::u32string_view::npos;
}
bool opens(char32_t c) { return std::u32string_view(U"（【《「『“‘([{").find(c) != std::u32string_view::npos; }

// Whether `rest` may start a line, after the character `before`.
bool may_break(char32_t before, std::string_view rest) {
  const char32_t next = take_character(rest);
  if (next == ' ' || opens(before)) return false;
  // A word such as .class only looks like a full stop.
  const bool starts_word = before == ' ' && next == '.' && !rest.empty() && rest[0] != ' ';
  if (closes(next) && !starts_word) return false;
  return before == ' ' || columns_of(before) == 2 || columns_of(next) == 2;
}

// How many bytes of `text` go on the next line.
size_t line_length(std::string_view text, int width, LongWords long_words) {
  size_t best = 0;    // the last good place so far
  size_t forced = 0;  // the last place inside a word that leaves no punctuation stranded
  int used = 0;
  char32_t before = 0;
  for (std::string_view rest = text; !rest.empty() && rest[0] != '\n';) {
    const size_t at = text.size() - rest.size();
    if (rest.starts_with("\x1b[")) {
      if (used > 0 && before == ' ') best = at;
      rest.remove_prefix(std::min(rest.find('m'), rest.size() - 1) + 1);
      before = '(';
      continue;
    }
    if (used > 0 && may_break(before, rest)) best = at;
    before = take_character(rest);
    if (used > 0 && !closes(before)) forced = at;
    used += columns_of(before);
    if (used <= width || before == ' ') continue;
    if (best > 0) return best;
    if (long_words == LongWords::kBreak && at > 0) return forced > 0 ? forced : at;
  }
  return std::min(text.find('\n'), text.size());
}

}  // namespace

bool colour_suits(int descriptor) {
  const char* no_color = std::getenv("NO_COLOR");
  const char* term = std::getenv("TERM");
  if (no_color != nullptr && *no_color != '\0') return false;
  return isatty(descriptor) != 0 && (term == nullptr || std::string_view(term) != "dumb");
}

std::string Painter::operator()(Style style, std::string_view text) const {
  if (!colour_ || text.empty()) return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(style), text);
}

std::vector<std::string> wrap(std::string_view text, int width, LongWords long_words) {
  std::vector<std::string> lines;
  do {
    const size_t length = line_length(text, width, long_words);
    const std::string_view line = text.substr(0, length);
    lines.emplace_back(line.substr(0, line.find_last_not_of(' ') + 1));
    text.remove_prefix(length);
    if (text.starts_with('\n')) text.remove_prefix(1);
  } while (!text.empty());
  return lines;
}

std::string paragraph(std::string_view lead, std::string_view text, int indent, LongWords long_words) {
  constexpr int kLeastWidth = 20;
  if (indent < 0) indent = display_width(lead);
  const size_t first = line_length(text, std::max(kLeastWidth, kLineWidth - display_width(lead)), long_words);
  std::string lines = std::string(lead).append(text.substr(0, first));
  lines.erase(lines.find_last_not_of(' ') + 1) += '\n';
  text.remove_prefix(text.substr(first).starts_with('\n') ? first + 1 : first);
  if (text.empty()) return lines;
  for (const std::string& line : wrap(text, std::max(kLeastWidth, kLineWidth - indent), long_words)) {
    lines.append(line.empty() ? 0 : indent, ' ').append(line) += '\n';
  }
  return lines;
}

int display_width(std::string_view text) {
  int width = 0;
  while (!text.empty()) {
    if (text.starts_with("\x1b[")) {
      text.remove_prefix(std::min(text.find('m'), text.size() - 1) + 1);
    } else {
      width += columns_of(take_character(text));
    }
  }
  return width;
}

std::string pad_right(std::string_view text, int width) { return std::string(text) + padding(text, width); }
std::string pad_left(std::string_view text, int width) { return padding(text, width).append(text); }

std::string truncate(std::string_view text, int width) {
  if (display_width(text) <= width) return std::string(text);
  const int dots = std::clamp(width, 0, 3);
  size_t kept = 0;
  int used = dots;
  for (std::string_view rest = text; !rest.empty(); kept = text.size() - rest.size()) {
    used += columns_of(take_character(rest));
    if (used > width) break;
  }
  return std::string(text.substr(0, kept)).append(dots, '.');
}

}  // namespace newvm::tools
