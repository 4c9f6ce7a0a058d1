#include "vm/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

namespace newvm {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

bool is_surrogate(char32_t unit) { return unit >= 0xD800 && unit <= 0xDFFF; }

// Takes one sequence off the front of `text`, or one byte if no sequence starts there.
char32_t take_code_point(std::string_view& text) {
  const auto lead = static_cast<uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const size_t following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < following) return kReplacement;
  char32_t point = lead & (0x3FU >> following);
  for (const char byte : text.substr(0, following)) {
    if ((byte & 0xC0) != 0x80) return kReplacement;
    point = point << 6 | (byte & 0x3F);
  }
  const char32_t least = following == 1 ? 0x80 : following == 2 ? 0x800 : 0x10000;
  const bool modified_nul = following == 1 && point == 0;
  if ((point < least && !modified_nul) || point > 0x10FFFF) return kReplacement;
  text.remove_prefix(following);
  return point;
}

// Always takes two bytes or more, which is how modified UTF-8 writes NUL.
void append_sequence(std::string& out, char32_t point) {
  const int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xFF80U >> following | point >> (6 * following));
  for (int i = following - 1; i >= 0; i--) out += static_cast<char>(0x80 | (point >> (6 * i) & 0x3F));
}

// Controls, and the marks that would reorder the rest of the line.
bool acts_on_terminal(char32_t c) {
  return c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

}  // namespace

std::u16string to_utf16(std::string_view text) {
  std::u16string out;
  out.reserve(text.size());
  while (!text.empty()) {
    const char32_t point = take_code_point(text);
    if (point < 0x10000) {
      out += static_cast<char16_t>(point);
    } else {
      out += static_cast<char16_t>(0xD800 + ((point - 0x10000) >> 10));
      out += static_cast<char16_t>(0xDC00 + (point & 0x3FF));
    }
  }
  return out;
}

std::string to_utf8(std::u16string_view text) {
  std::string out;
  out.reserve(text.size());
  for (size_t i = 0; i < text.size(); i++) {
    const char32_t unit = text[i];
    if (unit < 0x80) {
      out += static_cast<char>(unit);
    } else if ((unit & 0xFC00) == 0xD800 && i + 1 < text.size() && (text[i + 1] & 0xFC00) == 0xDC00) {
      append_sequence(out, 0x10000 + ((unit & 0x3FF) << 10) + (text[++i] & 0x3FFU));
    } else {
      append_sequence(out, is_surrogate(unit) ? kReplacement : unit);
    }
  }
  return out;
}

std::string to_modified_utf8(std::u16string_view text) {
  std::string out;
  out.reserve(text.size());
  for (const char16_t unit : text) {
    if (unit != 0 && unit < 0x80) {
      out += static_cast<char>(unit);
    } else {
      append_sequence(out, unit);
    }
  }
  return out;
}

std::string to_utf8(std::string_view text) {
  const bool ascii = std::all_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) == 0; });
  return ascii ? std::string(text) : to_utf8(to_utf16(text));
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string printable(std::string_view text) {
  const std::string valid = to_utf8(text);
  std::string result;
  for (std::string_view rest = valid; !rest.empty();) {
    const char* start = rest.data();
    const char32_t character = take_code_point(rest);
    if (!acts_on_terminal(character)) {
      result.append(start, rest.data());
    } else if (character == '\n' || character == '\r' || character == '\t') {
      result += character == '\n' ? "\\n" : character == '\r' ? "\\r" : "\\t";
    } else {
      result += fmt::format("\\u{:04x}", static_cast<uint32_t>(character));
    }
  }
  return result;
}

}  // namespace newvm
