#include "tools/step/prompt.h"

#include <dlfcn.h>
#include <editline/readline.h>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <clocale>
#include <cstring>
#include <deque>
#include <sstream>
#include <utility>

#include "tools/launcher/output_file.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

constexpr size_t kLongestLine = 4096;

// libedit is loaded by the first prompt: linked, it and the three libraries that it needs would slow every start.
class Editor {
 public:
  // Null without a terminal or without the library.
  static Editor* get() {
    static Editor editor;
    return editor.library_ == nullptr ? nullptr : &editor;
  }

  std::optional<std::string> read(const char* prompt, const Completer& completer) {
    completer_ = &completer;
    // While a line is being typed, Ctrl-C is no signal but a key that wipes it.
    termios usual{};
    tcgetattr(STDIN_FILENO, &usual);
    termios typing = usual;
    typing.c_cc[VINTR] = _POSIX_VDISABLE;
    tcsetattr(STDIN_FILENO, TCSANOW, &typing);
    char* typed = symbol<decltype(readline)>("readline")(prompt);
    tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    if (typed == nullptr) return std::nullopt;
    if (*typed != '\0') symbol<decltype(add_history)>("add_history")(typed);
    const std::string line = typed;
    std::free(typed);
    return line;
  }

 private:
  Editor() {
    if (isatty(STDIN_FILENO) == 0 || isatty(STDOUT_FILENO) == 0) return;
    library_ = dlopen("libedit.so.2", RTLD_NOW);
    if (library_ == nullptr) library_ = dlopen("libedit.so.0", RTLD_NOW);  // its name outside Debian
    if (library_ == nullptr) return;
    // In the C locale the editor drops every character that is not ASCII.
    if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1) std::ignore = std::setlocale(LC_CTYPE, "C.UTF-8");
    *symbol<rl_completion_func_t*>("rl_attempted_completion_function") = complete;
    *symbol<const char*>("rl_basic_word_break_characters") = " ";
    *symbol<const char*>("rl_completer_word_break_characters") = " ";
    symbol<decltype(rl_initialize)>("rl_initialize")();
    symbol<decltype(rl_parse_and_bind)>("rl_parse_and_bind")("bind ^C em-kill-line");
  }

  template <typename T>
  T* symbol(const char* name) const {
    return reinterpret_cast<T*>(dlsym(library_, name));
  }

  static char** complete(const char* prefix, int start, int /*end*/) {
    Editor& editor = *get();
    *editor.symbol<int>("rl_attempted_completion_over") = 1;  // file names are no use here
    editor.matches_ =
        (*editor.completer_)(words_of(std::string(*editor.symbol<char*>("rl_line_buffer"), start)), prefix);
    std::erase_if(editor.matches_, [&](const std::string& word) { return !word.starts_with(prefix); });
    // A space after a name would be in the way of its fields.
    *editor.symbol<int>("rl_completion_append_character") = std::strchr(prefix, '.') == nullptr ? ' ' : 0;
    const auto nth_match = [](const char* /*prefix*/, int index) -> char* {
      return index < std::ssize(get()->matches_) ? strdup(get()->matches_[index].c_str()) : nullptr;
    };
    return editor.symbol<decltype(rl_completion_matches)>("rl_completion_matches")(prefix, nth_match);
  }

  void* library_ = nullptr;
  const Completer* completer_ = nullptr;
  std::vector<std::string> matches_;
};

// Standard input, a byte at a time.
class PlainInput {
 public:
  static PlainInput& get() {
    static PlainInput input;
    return input;
  }

  std::optional<std::string> read_line() {
    if (encoding_ == Encoding::kUnknown) detect_encoding();
    std::u16string units;  // or bytes
    std::optional<char16_t> unit = next_unit();
    if (std::exchange(may_have_line_feed_, false) && unit == '\n') unit = next_unit();
    for (; unit && *unit != '\n' && *unit != '\r'; unit = next_unit()) {
      if (units.size() < kLongestLine) units += *unit;
    }
    if (!unit && units.empty()) return std::nullopt;
    if (unit == '\r') skip_line_feed();
    const std::string line = encoding_ == Encoding::kUtf8 ? std::string(units.begin(), units.end()) : to_utf8(units);
    constexpr std::string_view kByteOrderMark = "\ufeff";
    return line.starts_with(kByteOrderMark) ? line.substr(kByteOrderMark.size()) : line;
  }

 private:
  enum class Encoding : uint8_t { kUnknown, kUtf8, kLittleEndian, kBigEndian };

  static bool has_more() {
    pollfd request{.fd = STDIN_FILENO, .events = POLLIN};
    return poll(&request, 1, 0) == 1;
  }

  std::optional<uint8_t> next_byte() {
    uint8_t byte = 0;
    if (!ahead_.empty()) {
      byte = ahead_.front();
      ahead_.pop_front();
      return byte;
    }
    ssize_t count = 0;
    while ((count = read(STDIN_FILENO, &byte, 1)) < 0 && errno == EINTR) continue;
    return count == 1 ? std::optional(byte) : std::nullopt;
  }

  // A file takes them back, so that the program may have them. A pipe cannot.
  void put_back(std::initializer_list<uint8_t> bytes) {
    if (!ahead_.empty() || lseek(STDIN_FILENO, -std::ssize(bytes), SEEK_CUR) < 0) ahead_.insert(ahead_.begin(), bytes);
  }

  // By its byte-order mark, or by the zero byte of its first letter.
  void detect_encoding() {
    encoding_ = Encoding::kUtf8;
    const std::optional<uint8_t> first = next_byte();
    if (!first) return;
    const bool may_be_whole = *first == '\n' || *first == '\r';
    const std::optional<uint8_t> second = may_be_whole && !has_more() ? std::nullopt : next_byte();
    if (!second) return put_back({*first});
    if ((*first == 0xff && *second == 0xfe) || *second == 0) encoding_ = Encoding::kLittleEndian;
    if ((*first == 0xfe && *second == 0xff) || *first == 0) encoding_ = Encoding::kBigEndian;
    put_back({*first, *second});
  }

  std::optional<char16_t> next_unit() {
    const std::optional<uint8_t> first = next_byte();
    if (!first || encoding_ == Encoding::kUtf8) return first;
    const uint8_t second = next_byte().value_or(0);
    return static_cast<char16_t>(encoding_ == Encoding::kLittleEndian ? *first | (second << 8)
                                                                      : (*first << 8) | second);
  }

  // Once a line has ended in a carriage return alone, there is no more looking ahead.
  void skip_line_feed() {
    may_have_line_feed_ = ends_with_return_ || (ahead_.empty() && !has_more());
    if (may_have_line_feed_) return;
    const std::optional<char16_t> unit = next_unit();
    if (!unit || *unit == '\n') return;
    ends_with_return_ = true;
    const auto low = static_cast<uint8_t>(*unit);
    const auto high = static_cast<uint8_t>(*unit >> 8);
    if (encoding_ == Encoding::kUtf8) return put_back({low});
    encoding_ == Encoding::kLittleEndian ? put_back({low, high}) : put_back({high, low});
  }

  Encoding encoding_ = Encoding::kUnknown;
  bool ends_with_return_ = false;
  bool may_have_line_feed_ = false;  // that belongs to the line before
  std::deque<uint8_t> ahead_;
};

char16_t half_width(char16_t c) {
  constexpr std::u16string_view kWide = u"\u3000\u00a0。【】《》〈〉";
  constexpr std::string_view kNarrow = "  .[]<><>";
  if (c >= u'！' && c <= u'～') return static_cast<char16_t>(c - u'！' + '!');
  const size_t at = kWide.find(c);
  return at == std::u16string_view::npos ? c : static_cast<char16_t>(kNarrow[at]);
}

}  // namespace

std::optional<std::string> read_line(const char* prompt, const Completer& completer) {
  if (Editor* editor = Editor::get()) return editor->read(prompt, completer);
  OutputFile out("");
  out.write(prompt);
  std::optional<std::string> line = PlainInput::get().read_line();
  if (line && (isatty(STDIN_FILENO) == 0 || !out.is_terminal())) out.write(printable(*line) + "\n");
  return line;
}

void take_commands_from_terminal() {
  if (isatty(STDIN_FILENO) != 0) return;
  const int terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);
  if (terminal < 0) return warn("step:no-terminal");
  dup2(terminal, STDIN_FILENO);
  close(terminal);
}

std::vector<std::string> words_of(const std::string& line) {
  std::vector<std::string> words;
  std::u16string text = to_utf16(line);
  std::ranges::transform(text, text.begin(), half_width);
  std::istringstream stream(to_utf8(text));
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

}  // namespace newvm::tools
