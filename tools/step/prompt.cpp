#include "tools/step/prompt.h"

#include <dlfcn.h>
#include <editline/readline.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <clocale>
#include <cstring>
#include <sstream>

#include "tools/launcher/output_file.h"
#include "tools/text/terminal.h"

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
    editor.matches_ = (*editor.completer_)(words_of(std::string(*editor.symbol<char*>("rl_line_buffer"), start)));
    std::erase_if(editor.matches_, [&](const std::string& word) { return !word.starts_with(prefix); });
    const auto nth_match = [](const char* /*prefix*/, int index) -> char* {
      return index < std::ssize(get()->matches_) ? strdup(get()->matches_[index].c_str()) : nullptr;
    };
    return editor.symbol<decltype(rl_completion_matches)>("rl_completion_matches")(prefix, nth_match);
  }

  void* library_ = nullptr;
  const Completer* completer_ = nullptr;
  std::vector<std::string> matches_;
};

std::optional<std::string> read_plain_line() {
  std::string line;
  while (true) {
    char c = 0;
    const ssize_t count = read(STDIN_FILENO, &c, 1);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return line.empty() ? std::nullopt : std::optional(line);
    if (c == '\n') return line;
    if (c != '\r' && line.size() < kLongestLine) line += c;
    if (line == "\ufeff") line.clear();  // a file of commands may start with a byte-order mark
  }
}

}  // namespace

std::optional<std::string> read_line(const char* prompt, const Completer& completer) {
  if (Editor* editor = Editor::get()) return editor->read(prompt, completer);
  OutputFile out("");
  out.write(prompt);
  std::optional<std::string> line = read_plain_line();
  if (line && (isatty(STDIN_FILENO) == 0 || !out.is_terminal())) out.write(printable(*line) + "\n");
  return line;
}

std::vector<std::string> words_of(const std::string& line) {
  std::vector<std::string> words;
  std::istringstream stream(line);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

}  // namespace newvm::tools
