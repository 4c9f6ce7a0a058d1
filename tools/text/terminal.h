// Text for a terminal: colour, columns, and users' text made harmless.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "vm/base/text.h"

namespace newvm::tools {

// The values are the terminal's own codes.
enum class Style : uint8_t {
  kBold = 1,
  kDim = 2,
  kUnderline = 4,
  kInverse = 7,
  kRed = 31,
  kGreen,
  kYellow,
  kBlue,
  kMagenta,
  kCyan,
};

// True for a terminal, unless NO_COLOR is set or TERM is "dumb".
bool colour_suits(int descriptor);

// Styles text, or leaves it alone when colour is off.
class Painter {
 public:
  explicit Painter(bool colour) : colour_(colour) {}
  [[nodiscard]] std::string operator()(Style style, std::string_view text) const;

 private:
  bool colour_;
};

// In columns: two for a Chinese character, none for a combining mark or a Painter's styling.
int display_width(std::string_view text);
std::string pad_right(std::string_view text, int width);
std::string pad_left(std::string_view text, int width);
// Unstyled text, cut to at most `width` columns with "..." at the end.
std::string truncate(std::string_view text, int width);

constexpr int kLineWidth = 80;
enum class LongWords : uint8_t { kBreak, kKeep };  // a path or a command is kept whole, so that it can be copied

// Breaks at line feeds, at spaces and beside Chinese characters, but neither before closing punctuation nor after
// opening.
std::vector<std::string> wrap(std::string_view text, int width, LongWords long_words = LongWords::kBreak);
// Whole lines of at most kLineWidth columns: the first after `lead`, the others indented as far, or by `indent`.
std::string paragraph(std::string_view lead, std::string_view text, int indent = -1,
                      LongWords long_words = LongWords::kBreak);

}  // namespace newvm::tools
