// Text files as people save them: in any Unicode encoding or in GBK, and with any line ends.
#pragma once

#include <string>
#include <string_view>

#include "vm/base/message.h"

namespace newvm::tools {

// A whole regular file, or standard input for "-", which may be asked for again. Throws UsageError, also for more than
// 64 MB.
std::string read_program_file(const std::string& path);

struct DecodedText {
  std::string text;  // UTF-8 with \n line ends
  Message note;      // how it was read, if that was a guess
};

// A byte-order mark comes before `encoding`, and that before a guess. Throws UsageError, which names `path`.
DecodedText decode_text(std::string_view bytes, const std::string& encoding, const std::string& path);
// For text that is only shown or searched: in an unknown encoding it is still right wherever it is ASCII.
std::string decode_leniently(std::string_view bytes, const std::string& encoding = "");

}  // namespace newvm::tools
