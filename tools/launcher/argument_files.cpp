#include "tools/launcher/argument_files.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string_view>

#include "tools/launcher/notices.h"
#include "tools/launcher/text_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"

namespace newvm::tools {
namespace {

constexpr std::string_view kBlanks = " \t\n\r\f";

class WordReader {
 public:
  WordReader(std::string_view text, bool is_file) : rest_(text), is_file_(is_file) {
    while (!rest_.empty()) read_next();
    end_word();
  }

  std::vector<std::string> words;
  bool has_open_quote = false;

 private:
  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    return c;
  }
  void skip_to(size_t place) { rest_.remove_prefix(std::min(place, rest_.size())); }

  void end_word() {
    if (word_) words.push_back(*word_);
    word_.reset();
  }

  void read_next() {
    const char c = take();
    if (kBlanks.find(c) != std::string_view::npos) {
      end_word();
    } else if (c == '#' && is_file_) {
      word_.reset();  // as in `java`, where a comment swallows a word that it touches
      skip_to(rest_.find('\n'));
    } else {
      word_ = word_.value_or("") + (c == '"' || c == '\'' ? read_quoted(c) : std::string(1, c));
    }
  }

  // In a file, the end of the line closes a quote too.
  std::string read_quoted(char quote) {
    std::string text;
    while (!rest_.empty() && !(is_file_ && rest_.front() == '\n')) {
      const char c = take();
      if (c == quote) return text;
      if (c != '\\' || !is_file_ || rest_.empty()) {
        text += c;
      } else if (const char escaped = take(); escaped == '\n') {
        skip_to(rest_.find_first_not_of(kBlanks));
      } else {
        const size_t control = std::string_view("nrtf").find(escaped);
        text += control == std::string_view::npos ? escaped : "\n\r\t\f"[control];
      }
    }
    has_open_quote = true;
    return text;
  }

  std::string_view rest_;
  bool is_file_;
  std::optional<std::string> word_;
};

}  // namespace

std::vector<std::string> read_argument_file(const std::string& path) {
  const DecodedText file = decode_text(read_program_file(path == "-" ? "./-" : path), "", path);
  if (!file.note.empty()) voice.warn(file.note);
  return WordReader(file.text, true).words;
}

std::vector<std::string> options_from_environment(const char* variable) {
  const char* text = std::getenv(variable);
  if (text == nullptr) return {};
  const WordReader reader(text, false);
  if (reader.has_open_quote) throw UsageError("launcher:open-quote", {{"variable", variable}});
  if (!reader.words.empty())
    print_notice(say("launcher:picked-up", {{"variable", variable}, {"options", printable(text)}}));
  return reader.words;
}

}  // namespace newvm::tools
