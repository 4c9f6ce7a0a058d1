#include "tools/launcher/help.h"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "tools/commands.h"
#include "tools/launcher/process.h"
#include "tools/launcher/vm_options.h"
#include "tools/messages/catalogue.h"
#include "tools/text/terminal.h"

namespace newvm::tools {
namespace {

constexpr int kHelpWidth = 80;
constexpr int kOptionMargin = 28;

constexpr Option kJavaOptions[] = {
    {"-cp PATH", "", "launcher:help-class-path"},
    {"-Dname=value", "", "launcher:help-property"},
    {"-ea[:NAME] -da[:NAME]", "", "launcher:help-assertions"},
    {"--enable-preview", "", "launcher:help-preview"},
    {"-Xint -Xcomp", "", "launcher:help-tiers"},
    {"-Xms -Xmx -Xmn -Xss", "", "launcher:help-sizes"},
    {"-verbose:gc -Xlog:gc", "", "launcher:help-gc-log"},
    {"-verbose:class", "", "launcher:help-class-log"},
    {"-javaagent:JAR", "", "launcher:help-agent"},
    {"@FILE", "", "launcher:help-argument-file"},
    {"-XX:+Name -XX:Name=value", "", "launcher:help-xx"},
};

std::string help_text(std::string_view code) { return code.find(' ') == code.npos ? say(code) : std::string(code); }

std::string paragraph(std::string_view code) {
  return fmt::format("\n{}\n", fmt::join(wrap(help_text(code), kHelpWidth), "\n"));
}

std::string hanging(std::string_view label, std::string_view text, int margin) {
  return fmt::format("  {} {}\n", pad_right(label, margin - 3),
                     fmt::join(wrap(text, kHelpWidth - margin), "\n" + std::string(margin, ' ')));
}

std::string option_rows(std::span<const Option> options) {
  std::string rows;
  for (const Option& option : options) {
    const std::string spelling = fmt::format("{}{}{}", option.name, option.value.empty() ? "" : "=", option.value);
    rows += hanging(spelling, help_text(option.help), kOptionMargin);
  }
  return rows;
}

std::set<std::string> example_names(const std::string& folder) {
  std::set<std::string> names;
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(folder, error)) {
    if (file.path().extension() == ".java") names.insert(file.path().stem());
  }
  return names;
}

}  // namespace

void print_overview(std::FILE* to) {
  constexpr Option kOtherUses[] = {
      {"newvm COMMAND --help", "", "main:command-help"},
      {"newvm --version", "", "main:version"},
      {"newvm --print-jol-path", "", "main:jol-path"},
      {"newvm --lang", "en|zh", "main:lang"},
  };
  const std::string examples = find_share_dir() + "/examples";
  std::string text = say("main:overview") + "\n";
  for (const Command& command : kCommands) text += hanging(command.name, say(command.summary), 11);
  text += "\n" + option_rows(kOtherUses) + paragraph("main:program") + paragraph("main:examples");
  text += printable(examples) + "\n" + hanging("", fmt::to_string(fmt::join(example_names(examples), " ")), 3);
  fmt::print(to, "{}", text);
}

void print_help(const Usage& usage) {
  constexpr Option kOfEveryCommand[] = {{"--lang", "en|zh", "main:lang"}, {"--help", "", "main:help"}};
  std::string text = say("main:usage", {{"command", usage.command}, {"operands", usage.operands}}) + "\n";
  text += paragraph(usage.description);
  if (usage.operands.find("PROGRAM") != std::string_view::npos) text += paragraph("main:program");
  text += paragraph("main:options") + option_rows(usage.options) + option_rows(kOfEveryCommand);
  text += paragraph("main:vm-options") + option_rows(kJavaOptions) + option_rows(kOwnVmOptions);
  fmt::print("{}", text);
}

}  // namespace newvm::tools
