// Telling GBK, in which Chinese Windows saves text, from other encodings. A source file often holds only two or three
// Chinese characters, too few for a general detector, so they are judged by how common they are: GBK has the 3,755
// everyday characters in the rows B0 to D7, each followed by a byte from A1 to FE.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace newvm::tools {

enum class Likelihood : uint8_t { kNo, kPerhaps, kLikely };

// For valid UTF-8. A third of those characters are valid UTF-8 too, of letters that no language puts together.
Likelihood utf8_may_be_gbk(std::string_view bytes);
// For valid GBK or GB18030, which most text in other code pages also is.
bool reads_as_chinese(std::string_view bytes);
// What uchardet takes the bytes for, by iconv's name. Empty if it cannot tell or is not installed.
std::string detected_encoding(std::string_view bytes);

}  // namespace newvm::tools
