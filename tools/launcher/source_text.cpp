#include "tools/launcher/source_text.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/types.h"

namespace newvm::tools {
namespace {

struct Converted {
  std::string text;  // up to the first bad byte
  bool complete;
};

Converted convert(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw UsageError(fmt::format("Unknown encoding '{}'. 'iconv --list' names the known ones.", printable(encoding)));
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

// By the byte-order mark, or else by the zero bytes of the first character, which in Java source is ASCII.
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

// Only for the message. Most Western text is valid GBK too, but has few pairs of high bytes.
std::string_view likely_encoding(std::string_view bytes) {
  const auto high_pair =
      std::adjacent_find(bytes.begin(), bytes.end(), [](char a, char b) { return (a & b & 0x80) != 0; });
  if (high_pair == bytes.end()) return "windows-1252";
  return convert(bytes, "GBK").complete ? "GBK" : convert(bytes, "GB18030").complete ? "GB18030" : "windows-1252";
}

bool is_name_part(char c) {
  return std::isalnum(static_cast<uint8_t>(c)) != 0 || c == '_' || c == '$' || (c & 0x80) != 0;
}

// Removes a name or a mark and returns it. Comments, literals and white space come back empty.
std::string_view take_java_token(std::string_view& text) {
  constexpr std::pair<std::string_view, std::string_view> kSkipped[] = {
      {"//", "\n"}, {"/*", "*/"}, {R"(""")", R"(""")"}, {"\"", "\""}, {"'", "'"},
  };
  for (const auto& [open, close] : kSkipped) {
    if (!text.starts_with(open)) continue;
    size_t at = open.size();
    while (at < text.size() && !text.substr(at).starts_with(close)) at += text[at] == '\\' && open[0] != '/' ? 2 : 1;
    text.remove_prefix(std::min(at + close.size(), text.size()));
    return {};
  }
  const size_t name_length = std::find_if_not(text.begin(), text.end(), is_name_part) - text.begin();
  const std::string_view token = text.substr(0, std::max<size_t>(name_length, 1));
  text.remove_prefix(token.size());
  return std::isspace(static_cast<uint8_t>(token[0])) != 0 ? std::string_view() : token;
}

// Code copied from a web page is often indented with spaces that javac refuses. Those in literals are meant.
std::string with_plain_spaces(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const char* start = text.data();
    const std::string_view token = take_java_token(text);
    if (token.empty()) result.append(start, text.data());
    result += replace_all(replace_all(token, "\u00a0", " "), "\u3000", " ");
  }
  return result;
}

}  // namespace

std::string read_program_file(const std::string& path) {
  const auto refuse = [&](std::string_view cause) {
    return UsageError(fmt::format("Cannot read {}: {}", printable(path), cause));
  };
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw refuse(error == std::errc::not_supported ? "it is not a regular file" : error.message());
  if (size > 64 * kMB) throw refuse("it is larger than the limit of 64 MB");
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) throw refuse(std::strerror(errno));
  return bytes;
}

std::string decode_source(std::string_view bytes, const std::string& encoding, const std::string& path) {
  if (bytes.starts_with("\xCA\xFE\xBA\xBE")) {
    throw UsageError(
        fmt::format("{} is a class file, not source. Give it a name that ends in .class.", printable(path)));
  }
  const std::string evident = evident_encoding(bytes);
  const std::string used = !evident.empty() ? evident : !encoding.empty() ? encoding : "UTF-8";
  auto [text, complete] = convert(bytes, used);
  text = replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
  if (!complete) {
    const std::string_view likely = convert(bytes, "UTF-8").complete ? "UTF-8" : likely_encoding(bytes);
    const std::string mend =
        evident.empty() ? fmt::format("It may be {0}: if so, add --encoding={0} before the file's name.", likely)
                        : "The file is damaged, or mixes encodings.";
    throw UsageError(fmt::format("{}:{}: this line is not {} text.\n{}", printable(path),
                                 std::count(text.begin(), text.end(), '\n') + 1, printable(used), mend));
  }
  while (text.starts_with("\uFEFF")) text.erase(0, 3);
  if (text.starts_with("#!")) text.replace(0, 2, "//");
  return with_plain_spaces(text);
}

SourceOutline outline_source(std::string_view text) {
  SourceOutline outline;
  std::string name;  // the qualified name being read
  std::string_view previous;
  int depth = 0;
  bool in_package = false;
  bool is_public = false;
  while (!text.empty()) {
    const std::string_view token = take_java_token(text);
    if (token.empty()) continue;
    if (is_name_part(token[0])) {
      const bool declares =
          previous == "class" || previous == "interface" || previous == "enum" || previous == "record";
      if (declares && depth == 0) {
        outline.types.emplace_back(token);
        if (std::exchange(is_public, false)) outline.public_type = token;
      }
      name = previous == "." && name.size() < kKB ? fmt::format("{}/{}", name, token) : std::string(token);
      outline.names.insert(name);
      in_package |= token == "package";
      is_public |= token == "public" && depth == 0;
    } else if (token == "*" && previous == ".") {
      outline.wildcards.insert(name + "/");
    } else if (token == ";" && std::exchange(in_package, false)) {
      outline.package = name + "/";
    }
    depth += token == "{" || token == "(" ? 1 : token == "}" || token == ")" ? -1 : 0;
    previous = token;
  }
  return outline;
}

}  // namespace newvm::tools
