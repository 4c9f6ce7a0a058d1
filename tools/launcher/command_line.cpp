#include "tools/launcher/command_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "tools/launcher/process.h"
#include "tools/launcher/vm_options.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

constexpr int kHelpWidth = 80;
constexpr int kHelpMargin = 28;

void print_paragraph(std::string_view text) { fmt::print("\n{}\n", fmt::join(wrap(text, kHelpWidth), "\n")); }

void print_options(std::span<const Option> options) {
  for (const Option& option : options) {
    const std::string spelling = fmt::format("{}{}{}", option.name, option.value.empty() ? "" : "=", option.value);
    fmt::print("  {:<{}} {}\n", spelling, kHelpMargin - 3,
               fmt::join(wrap(option.help, kHelpWidth - kHelpMargin), "\n" + std::string(kHelpMargin, ' ')));
  }
}

[[noreturn]] void print_help(const Usage& usage) {
  fmt::print("Usage: newvm {} [OPTIONS] {}\n", usage.command, usage.operands);
  print_paragraph(usage.description);
  if (usage.operands.find("PROGRAM") != std::string_view::npos) {
    print_paragraph("PROGRAM is a class name, a .class file, a .java file, -jar FILE, or a bundled example's name.");
  }
  fmt::print("\nOptions:\n");
  print_options(usage.options);
  constexpr Option kJavaOptions[] = {
      {"-cp PATH", "", "Folders, jars and DIR/*, separated by ':' (default: $CLASSPATH, or .)"},
      {"-Dname=value", "", "Set a system property"},
      {"-ea", "", "Enable assertions"},
      {"--enable-preview", "", "Compile a source file with Java 17's preview features"},
      {"-Xint -Xcomp", "", "Only interpret; or compile each method at its first call"},
      {"-Xms -Xmx -Xmn -Xss", "", "Sizes of the heap, young generation and stacks, as in -Xmx20m"},
      {"-verbose:gc -Xlog:gc", "", "Log collections"},
      {"-verbose:class", "", "Log class loading"},
      {"-XX:+Name -XX:Name=value", "", "HotSpot's flags; -XX:+PrintFlagsFinal lists them"},
  };
  fmt::print("  {:<{}} Show this help\n\nVM options:\n", "--help", kHelpMargin - 3);
  print_options(kJavaOptions);
  print_options(kOwnVmOptions);
  std::exit(0);
}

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
  std::string wanted;
  if (option.value == "N") {
    int64_t number = -1;
    const char* end = std::from_chars(value.data(), value.data() + value.size(), number).ptr;
    if (number < 0 || *end != '\0') wanted = "a whole number, 0 or more";
  } else if (option.value.find('|') != std::string_view::npos) {
    const std::vector<std::string> choices = split(option.value, '|');
    if (std::count(choices.begin(), choices.end(), value) == 0) wanted = fmt::to_string(fmt::join(choices, " or "));
  } else if (value.empty()) {
    wanted = fmt::format("a {}", option.value);
  }
  if (!wanted.empty()) throw UsageError(fmt::format("{} takes {}, not '{}'", option.name, wanted, printable(value)));
}

class CommandLineParser {
 public:
  CommandLineParser(const Usage& usage, Arguments arguments) : usage_(usage), rest_(arguments) {}

  CommandLine parse() {
    while (!rest_.empty()) {
      const std::string argument = next("");
      if (options_ended_) {
        line_.operands.push_back(argument);
      } else {
        for (const std::string& word : mend_typography(argument)) take(word);
      }
    }
    vm_.finish();
    line_.has_class_path = vm_.has_class_path();
    return line_;
  }

 private:
  std::string next(std::string_view option) {
    if (rest_.empty()) throw UsageError(fmt::format("{} needs a value after it", option));
    const std::string& argument = rest_.front();
    rest_ = rest_.subspan(1);
    return argument;
  }

  void take(const std::string& word) {
    if (word == "--help" || word == "-help" || word == "-h" || word == "-?") print_help(usage_);
    if (word == "--") {
      options_ended_ = true;
    } else if (word == "-jar") {
      line_.is_jar = true;
    } else if (word == "-XX:" || word == "-XX:+" || word == "-XX:-") {
      take(word + next(word));  // a space that a typesetter put in
    } else if (word.starts_with('-')) {
      take_option(word);
    } else {
      line_.operands.push_back(word);
      options_ended_ = !usage_.options_may_follow;
    }
  }

  void take_option(const std::string& word) {
    const std::string name = word.substr(0, word.find('='));
    const auto value = [&] { return name == word ? next(name) : word.substr(name.size() + 1); };
    const auto checked_value = [&](const Option& option) {
      if (option.value.empty() && name != word) throw UsageError(fmt::format("{} takes no value", name));
      std::string text = option.value.empty() ? "" : value();
      if (!option.value.empty()) check_value(option, text);
      return text;
    };
    for (const Option& option : usage_.options) {
      if (option.name == name) return line_.options[name].push_back(checked_value(option));
    }
    for (const Option& option : kOwnVmOptions) {
      if (option.name != name) continue;
      const std::string text = checked_value(option);
      if (name == "--stats") {
        line_.stats_file = text;
      } else {
        vm_.apply(name, text);
        line_.vm_options.push_back(fmt::format("{}={}", name, text));
      }
      return;
    }
    if (VmOptions::takes_value(name)) {
      const std::string text = value();
      vm_.apply(name, text);
      line_.vm_options.insert(line_.vm_options.end(), {name, text});
    } else if (vm_.apply(word, "")) {
      line_.vm_options.push_back(word);
    } else {
      refuse(word, name);
    }
  }

  [[noreturn]] void refuse(const std::string& word, const std::string& name) const {
    if (name == "-m" || name == "--module") {
      throw UsageError("newvm has no module path. Put the module's jar or folder on the class path with -cp.");
    }
    std::vector<std::string_view> names = VmOptions::spellings();
    for (const Option& option : usage_.options) names.push_back(option.name);
    for (const Option& option : kOwnVmOptions) names.push_back(option.name);
    const std::string stem = name.substr(0, name.find_first_of("0123456789"));
    std::string meant(nearest(stem, names));
    if (!is_near(stem, meant)) meant.clear();
    if (const std::string lower = lower_case(word); lower.starts_with("-xx") || lower.starts_with("-x:")) {
      meant = "-XX:" + word.substr(std::min(word.find_first_not_of("xX:", 1), word.size()));
    }
    throw UsageError(fmt::format("Unrecognized option: {}.{}\n'newvm {} --help' lists the options.", printable(word),
                                 meant.empty() ? "" : " Did you mean " + printable(meant) + "?", usage_.command));
  }

  const Usage& usage_;
  Arguments rest_;
  CommandLine line_;
  VmOptions vm_;
  bool options_ended_ = false;
};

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
  return CommandLineParser(usage, arguments).parse();
}

}  // namespace newvm::tools
