#include "tools/launcher/text_file.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>

#include "tools/launcher/gbk.h"
#include "tools/launcher/notices.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/base/types.h"

namespace newvm::tools {
namespace {

constexpr size_t kMaxTextFileSize = 64 * kMB;

struct Converted {
  std::string text;  // up to the first bad byte
  bool complete;
};

Converted convert(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw UsageError("launcher:unknown-encoding", {{"encoding", printable(encoding)}});
  }
  std::string text(4 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return {text, in_left == 0};
}

// By the byte-order mark, or else by the zero bytes of the first character, which in a program's text is ASCII.
std::string evident_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.size() < 4) return "";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  return "";
}

std::string with_line_feeds(std::string_view text) { return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n"); }

// GB18030 has all of GBK but its one-byte euro sign.
std::string chinese_encoding(std::string_view bytes) {
  return convert(bytes, "GBK").complete ? "GBK" : convert(bytes, "GB18030").complete ? "GB18030" : "";
}

// Of a file that shows no encoding and was given none.
std::string guess_encoding(std::string_view bytes, const std::string& path, Message& note) {
  const Fact file("file", printable(path));
  if (convert(bytes, "UTF-8").complete) {
    const Likelihood gbk = utf8_may_be_gbk(bytes);
    if (gbk == Likelihood::kPerhaps) note = Message("launcher:may-be-gbk", {file});
    if (gbk == Likelihood::kLikely) note = Message("launcher:read-as-gbk-not-utf8", {file});
    return gbk == Likelihood::kLikely ? "GBK" : "UTF-8";
  }
  std::string chinese = chinese_encoding(bytes);
  if (chinese.empty() || !reads_as_chinese(bytes)) return "UTF-8";
  note = Message("launcher:read-as", {file, {"encoding", chinese}});
  return chinese;
}

// Only for the message.
std::string likely_encoding(std::string_view bytes) {
  if (convert(bytes, "UTF-8").complete) return "UTF-8";
  const std::string detected = detected_encoding(bytes);
  return detected.empty() || detected == "UTF-8" ? "windows-1252" : detected;
}

[[noreturn]] void cannot_read(const std::string& path, std::string_view cause) {
  throw UsageError("launcher:cannot-read", {{"file", printable(path)}, {"cause", cause}});
}

[[noreturn]] void too_large(const std::string& path) {
  throw UsageError("launcher:too-large", {{"file", printable(path)}, {"limit", kMaxTextFileSize / kMB}});
}

std::string read_standard_input() {
  if (isatty(STDIN_FILENO) != 0) warn("launcher:paste-now");
  std::string bytes;
  std::array<char, 4096> block{};
  while (const ssize_t count = TEMP_FAILURE_RETRY(read(STDIN_FILENO, block.data(), block.size()))) {
    if (count < 0) cannot_read("-", system_cause(errno));
    if (bytes.append(block.data(), count).size() > kMaxTextFileSize) too_large("-");
  }
  return bytes;
}

}  // namespace

std::string read_program_file(const std::string& path) {
  if (path == "-") {
    static const std::string input = read_standard_input();
    return input;
  }
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  if (error == std::errc::not_supported) throw UsageError("launcher:not-regular", {{"file", printable(path)}});
  if (error) cannot_read(path, system_cause(error.value()));
  if (size > kMaxTextFileSize) too_large(path);
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) cannot_read(path, system_cause(errno));
  return bytes;
}

DecodedText decode_text(std::string_view bytes, const std::string& encoding, const std::string& path) {
  DecodedText decoded;
  const std::string evident = evident_encoding(bytes);
  const std::string used = !evident.empty()    ? evident
                           : !encoding.empty() ? encoding
                                               : guess_encoding(bytes, path, decoded.note);
  const auto [text, complete] = convert(bytes, used);
  decoded.text = with_line_feeds(text);
  if (!complete) {
    const bool may_be_gbk = encoding.empty() && !chinese_encoding(bytes).empty();
    throw UsageError(!evident.empty() ? "launcher:damaged-text"
                     : may_be_gbk     ? "launcher:other-encoding-or-gbk"
                                      : "launcher:other-encoding",
                     {{"file", printable(path)},
                      {"line", std::ranges::count(decoded.text, '\n') + 1},
                      {"encoding", printable(used)},
                      {"likely", evident.empty() ? likely_encoding(bytes) : ""}});
  }
  while (decoded.text.starts_with("\uFEFF")) decoded.text.erase(0, 3);
  return decoded;
}

std::string decode_leniently(std::string_view bytes, const std::string& encoding) {
  try {
    return decode_text(bytes, encoding, "").text;
  } catch (const UsageError&) {
    return with_line_feeds(to_utf8(bytes));
  }
}

}  // namespace newvm::tools
