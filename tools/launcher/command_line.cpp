#include "tools/launcher/command_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <optional>
#include <set>
#include <utility>

#include "tools/launcher/argument_files.h"
#include "tools/launcher/help.h"
#include "tools/launcher/notices.h"
#include "tools/launcher/pasted_flags.h"
#include "tools/launcher/process.h"
#include "tools/launcher/program.h"
#include "tools/launcher/text_file.h"
#include "tools/launcher/vm_options.h"
#include "tools/messages/catalogue.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

void check_value(const Option& option, const std::string& value) {
  const Fact name("option", option.name);
  const Fact shown("value", printable(value));
  if (option.value == "N") {
    int64_t number = -1;
    const char* end = std::from_chars(value.data(), value.data() + value.size(), number).ptr;
    if (number < 0 || *end != '\0') throw UsageError("launcher:takes-number", {name, shown});
  } else if (const size_t last = option.value.rfind('|'); last != std::string_view::npos) {
    if (std::ranges::count(split(option.value, '|'), value) != 0) return;
    const std::string others = replace_all(option.value.substr(0, last), "|", ", ");
    throw UsageError("launcher:takes-choice",
                     {name, shown, {"others", others}, {"last", option.value.substr(last + 1)}});
  } else if (value.empty()) {
    throw UsageError("launcher:takes-text", {name, {"kind", option.value}});
  }
}

const Option* find_option(std::span<const Option> options, std::string_view name) {
  const auto found = std::ranges::find(options, name, &Option::name);
  return found == options.end() ? nullptr : &*found;
}

// An option with the value that it takes, from after its '=' or from the next argument.
struct Setting {
  std::string word;
  std::string name;  // the word up to any '='
  std::optional<std::string> value;
};

// Tells options from operands. It refuses no option, since --lang may come after the one that is wrong.
class ArgumentSorter {
 public:
  ArgumentSorter(const Usage& usage, Arguments arguments) : usage_(usage), rest_(arguments) {
    while (const std::optional<std::string> argument = next()) {
      if (options_ended_) {
        operands.push_back(*argument);
      } else {
        for (const std::string& word : mend_typography(*argument)) take(word);
      }
    }
  }

  std::vector<Setting> settings;
  std::vector<std::string> operands;

 private:
  // An @file stands for its words, unless it is one of the program's own arguments or is itself in such a file.
  std::optional<std::string> next() {
    while (from_file_.empty() && !rest_.empty()) {
      const std::string& argument = std::exchange(rest_, rest_.subspan(1)).front();
      if (options_ended_ || !reads_files_ || !argument.starts_with('@') || argument.size() == 1) return argument;
      if (argument.starts_with("@@")) return argument.substr(1);
      std::ranges::move(read_argument_file(argument.substr(1)), std::back_inserter(from_file_));
    }
    if (from_file_.empty()) return std::nullopt;
    std::string word = std::move(from_file_.front());
    from_file_.pop_front();
    return word;
  }

  [[nodiscard]] bool takes_value(const std::string& name) const {
    const Option* option = find_option(usage_.options, name);
    if (option == nullptr) option = find_option(kOwnVmOptions, name);
    return option != nullptr ? !option->value.empty() : name == "--lang" || VmOptions::takes_value(name);
  }

  // Xmx20m is a mistyped option, but Xmx20m.java a file, and Xss1 may be a class.
  static bool is_option(const std::string& word) {
    if (word.starts_with('-')) return word != "-";
    const bool may_be_class = word.starts_with('X') && std::isdigit(static_cast<uint8_t>(word.back())) != 0 &&
                              word.find('=') == std::string::npos;
    return !may_be_class && word.find('.') == std::string::npos && !meant_vm_option(word).empty();
  }

  void take(const std::string& word) {
    if (word == "--") {
      options_ended_ = true;
    } else if (word == "--disable-@files") {
      reads_files_ = false;
    } else if ((word == "-XX:" || word == "-XX:+" || word == "-XX:-") && !(rest_.empty() && from_file_.empty())) {
      take(word + next().value_or(""));  // a space that a typesetter put in
    } else if (is_option(word)) {
      Setting setting = {.word = word, .name = word.substr(0, word.find('='))};
      if (takes_value(setting.name))
        setting.value = setting.name == word ? next() : word.substr(setting.name.size() + 1);
      if (takes_value(setting.name) && !setting.value) setting.word.clear();
      if (setting.name == "--lang" && setting.value) choose_language(*setting.value);
      settings.push_back(setting);
    } else {
      operands.push_back(word);
      options_ended_ = !usage_.options_may_follow;
    }
  }

  const Usage& usage_;
  Arguments rest_;
  std::deque<std::string> from_file_;
  bool reads_files_ = true;
  bool options_ended_ = false;
};

[[noreturn]] void refuse_option(const Usage& usage, const Setting& setting) {
  const auto& [word, name, value] = setting;
  if (name == "-m" || name == "--module") throw UsageError("launcher:no-module-path", {});
  std::vector<std::string_view> names = VmOptions::spellings();
  for (const Option& option : usage.options) names.push_back(option.name);
  for (const Option& option : kOwnVmOptions) names.push_back(option.name);
  const std::string stem = name.substr(0, name.find_first_of("0123456789"));
  std::string meant(nearest(stem, names));
  if (!is_near(stem, meant)) meant.clear();
  if (std::string mended = meant_vm_option(word); !mended.empty()) meant = std::move(mended);
  throw UsageError(meant.empty() ? "launcher:unknown-option" : "launcher:mistyped-option",
                   {{"option", printable(word)}, {"meant", printable(meant)}, {"command", usage.command}});
}

std::string checked_value(const Option& option, const Setting& setting) {
  if (setting.value) {
    check_value(option, *setting.value);
  } else if (setting.word != setting.name) {
    throw UsageError("launcher:takes-no-value", {{"option", option.name}});
  }
  return setting.value.value_or("");
}

void apply_setting(const Usage& usage, const Setting& setting, CommandLine& line, VmOptions& vm) {
  const auto& [word, name, value] = setting;
  if (word.empty()) throw UsageError("launcher:needs-value", {{"option", name}});
  if (word == "--help" || word == "-help" || word == "-h" || word == "-?") {
    print_help(usage);
    std::exit(0);
  }
  if (word == "-jar") {
    line.is_jar = true;
  } else if (const Option* option = find_option(usage.options, name)) {
    line.options[name].push_back(checked_value(*option, setting));
  } else if (const Option* own = find_option(kOwnVmOptions, name)) {
    const std::string text = checked_value(*own, setting);
    if (name == "--stats") {
      line.stats_file = text;
      flags.BackgroundCompilation = false;  // so that the counts are the same in every run
    } else if (value) {
      vm.apply(name, text);
      line.vm_options.push_back(fmt::format("{}={}", name, text));
    }
  } else if (name != "--lang") {
    if (!vm.apply(value ? name : word, value.value_or(""))) refuse_option(usage, setting);
    line.vm_options.push_back(value ? name : word);
    if (value) line.vm_options.push_back(*value);
  }
}

// As in `java`, the variable may hold options only.
std::vector<Setting> settings_from_environment(const Usage& usage, const char* variable) {
  const std::vector<std::string> words = options_from_environment(variable);
  const ArgumentSorter sorted(usage, words);
  if (!sorted.operands.empty()) {
    throw UsageError("launcher:operand-in-variable", {{"variable", variable}, {"word", printable(sorted.operands[0])}});
  }
  return sorted.settings;
}

// From the weakest to the strongest.
std::vector<Setting> with_environment(const Usage& usage, const std::vector<Setting>& typed) {
  std::vector<Setting> settings;
  for (const auto& part :
       {settings_from_environment(usage, "JAVA_TOOL_OPTIONS"), settings_from_environment(usage, "JDK_JAVA_OPTIONS"),
        typed, settings_from_environment(usage, "_JAVA_OPTIONS")}) {
    settings.insert(settings.end(), part.begin(), part.end());
  }
  return settings;
}

std::string whole_option(const Setting& setting) {
  return setting.value ? setting.name + "=" + *setting.value : setting.word;
}

// Those in the comments of the sources that are named, but for what `given` has settled.
std::vector<Setting> settings_from_comments(const Usage& usage, const CommandLine& line,
                                            const std::vector<Setting>& given) {
  std::string encoding;
  std::set<std::string> subjects;
  for (const Setting& setting : given) {
    if (setting.name == "--encoding") encoding = setting.value.value_or("");
    if (setting.name == "-jar") return {};
    subjects.insert(VmOptions::subject_of(whole_option(setting)));
  }
  std::vector<std::string> options;
  for (const std::string& operand : line.operands) {
    std::string file = source_named_by(operand);
    // Where the operands are classes, one that has not been compiled stands for its source.
    if (std::error_code error;
        file.empty() && usage.options_may_follow && !std::filesystem::exists(operand + ".class", error)) {
      file = source_named_by(operand + ".java");
    }
    if (!file.empty()) {
      for (const std::string& option : options_in_comments(decode_leniently(read_program_file(file), encoding))) {
        std::erase(options, option);
        if (!subjects.contains(VmOptions::subject_of(option))) options.push_back(option);
      }
    }
    if (!usage.options_may_follow) break;
  }
  return ArgumentSorter(usage, options).settings;
}

void mention_comment_flags(const std::vector<Setting>& settings) {
  std::vector<std::string> idle;
  for (const Setting& setting : settings) {
    if (!VmOptions::is_in_force(whole_option(setting))) idle.push_back(whole_option(setting));
  }
  if (idle.empty()) return;
  warn_of_list(idle, " ", [](const std::string& list) {
    return Message("launcher:comment-flags", {{"options", list}});
  });
}

}  // namespace

std::string CommandLine::value(std::string_view option, std::string_view otherwise) const {
  const auto found = options.find(option);
  return found == options.end() ? std::string(otherwise) : found->second.back();
}

int64_t CommandLine::number(std::string_view option, int64_t otherwise) const {
  return has(option) ? std::stoll(value(option)) : otherwise;
}

CommandLine parse_command_line(const Usage& usage, Arguments arguments) {
  flags.share_dir = find_share_dir();
  const ArgumentSorter sorted(usage, arguments);
  CommandLine line = {.operands = sorted.operands};
  std::vector<Setting> settings = with_environment(usage, sorted.settings);
  std::vector<Setting> in_comments = settings_from_comments(usage, line, settings);
  if (std::ranges::count(settings, "--comment-flags", &Setting::word) != 0) {
    settings.insert(settings.begin(), in_comments.begin(), in_comments.end());
    in_comments.clear();
  }
  VmOptions vm;
  for (const Setting& setting : settings) apply_setting(usage, setting, line, vm);
  vm.finish();
  mention_comment_flags(in_comments);
  line.has_class_path = vm.has_class_path();
  return line;
}

}  // namespace newvm::tools
