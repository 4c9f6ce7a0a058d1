#include "tools/launcher/command_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <utility>

#include "tools/launcher/help.h"
#include "tools/launcher/process.h"
#include "tools/launcher/vm_options.h"
#include "tools/messages/catalogue.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

// Web pages and books turn hyphens into dashes, colons into full-width ones and spaces into no-break ones.
std::vector<std::string> mend_typography(const std::string& argument) {
  constexpr std::pair<std::string_view, std::string_view> kMarks[] = {
      {"–", "-"},  {"—", "-"},  {"‑", "-"},      {"−", "-"},      {"－", "-"},    {"：", ":"},
      {"＋", "+"}, {"＝", "="}, {"\u00a0", " "}, {"\u3000", " "}, {"\u200b", ""}, {"\r", ""},
  };
  std::string mended = argument;
  for (const auto& [mark, plain] : kMarks) mended = replace_all(mended, mark, plain);
  // Properties and file names are the user's own text.
  const bool is_flag = mended.starts_with("-X") || mended.starts_with("-verbose") || mended.starts_with("-server");
  if (!is_flag) return {mended == "-cp" || mended == "-jar" || mended == "-classpath" ? mended : argument};
  std::vector<std::string> words;
  for (const std::string& word : split(mended, ' ')) {
    if (word.starts_with('-')) {
      words.push_back(word);
    } else if (!word.empty()) {
      words.back() += word;
    }
  }
  return words;
}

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

// Tells options from operands. It refuses nothing, since --lang may come after the option that is wrong.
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
  std::optional<std::string> next() {
    if (rest_.empty()) return std::nullopt;
    return std::exchange(rest_, rest_.subspan(1)).front();
  }

  [[nodiscard]] bool takes_value(const std::string& name) const {
    const Option* option = find_option(usage_.options, name);
    if (option == nullptr) option = find_option(kOwnVmOptions, name);
    return option != nullptr ? !option->value.empty() : name == "--lang" || VmOptions::takes_value(name);
  }

  void take(const std::string& word) {
    if (word == "--") {
      options_ended_ = true;
    } else if ((word == "-XX:" || word == "-XX:+" || word == "-XX:-") && !rest_.empty()) {
      take(word + next().value_or(""));  // a space that a typesetter put in
    } else if (word.starts_with('-') && word != "-") {
      Setting setting = {.word = word, .name = word.substr(0, word.find('='))};
      if (takes_value(setting.name))
        setting.value = setting.name == word ? next() : word.substr(setting.name.size() + 1);
      if (takes_value(setting.name) && !setting.value) setting.word.clear();
      settings.push_back(setting);
    } else {
      operands.push_back(word);
      options_ended_ = !usage_.options_may_follow;
    }
  }

  const Usage& usage_;
  Arguments rest_;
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
  if (const std::string lower = lower_case(word); lower.starts_with("-xx") || lower.starts_with("-x:")) {
    meant = "-XX:" + word.substr(std::min(word.find_first_not_of("xX:", 1), word.size()));
  }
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
  for (const Setting& setting : sorted.settings) {
    if (setting.name == "--lang" && setting.value) choose_language(*setting.value);
  }
  CommandLine line = {.operands = sorted.operands};
  VmOptions vm;
  for (const Setting& setting : sorted.settings) apply_setting(usage, setting, line, vm);
  vm.finish();
  line.has_class_path = vm.has_class_path();
  return line;
}

}  // namespace newvm::tools
