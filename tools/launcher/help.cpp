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

constexpr int kOptionMargin = 28;

constexpr Option kJavaOptions[] = {
    {"-cp PATH", "", "launcher:help-class-path"},
    {"-Dname=value", "", "launcher:help-property"},
    {"-ea[:NAME] -da[:NAME]", "", "launcher:help-assertions"},
    {"--add-opens --add-exports", "", "launcher:help-modules"},
    {"--source N", "", "launcher:help-source"},
    {"--enable-preview", "", "launcher:help-preview"},
    {"-Xint -Xcomp", "", "launcher:help-tiers"},
    {"-Xbatch", "", "launcher:help-batch"},
    {"-Xms -Xmx -Xmn -Xss", "", "launcher:help-sizes"},
    {"-verbose:gc -Xlog:gc", "", "launcher:help-gc-log"},
    {"-Xlog:TAGS[:file=FILE]", "", "launcher:help-xlog"},
    {"-Xloggc:FILE", "", "launcher:help-loggc"},
    {"-verbose:class", "", "launcher:help-class-log"},
    {"-javaagent:JAR", "", "launcher:help-agent"},
    {"@FILE", "", "launcher:help-argument-file"},
    {"-XX:+Name -XX:Name=value", "", "launcher:help-xx"},
    {"-XX:+UseCompactObjectHeaders", "", "launcher:help-compact"},
    {"-XX:+HeapDumpOnOutOfMemoryError", "", "launcher:help-heap-dump"},
    {"-XX:HeapDumpPath=PATH", "", "launcher:help-heap-dump-path"},
};

std::string help_paragraph(std::string_view code) { return "\n" + paragraph("", say(code)); }

// A label that is too long for the margin has a line to itself.
std::string hanging(std::string_view label, std::string_view text, int margin) {
  if (display_width(label) > margin - 3) return fmt::format("  {}\n{}", label, hanging("", text, margin));
  return paragraph(fmt::format("  {} ", pad_right(label, margin - 3)), text);
}

std::string option_rows(std::span<const Option> options) {
  std::string rows;
  for (const Option& option : options) {
    const std::string spelling = fmt::format("{}{}{}", option.name, option.value.empty() ? "" : "=", option.value);
    rows += hanging(spelling, say(option.help), kOptionMargin);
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
  text += "\n" + option_rows(kOtherUses) + help_paragraph("main:program") + help_paragraph("main:examples");
  text += printable(examples) + "\n" + hanging("", fmt::to_string(fmt::join(example_names(examples), " ")), 3);
  fmt::print(to, "{}", text);
}

void print_help(const Usage& usage) {
  constexpr Option kOfEveryCommand[] = {{"--lang", "en|zh", "main:lang"}, {"--help", "", "main:help"}};
  std::string text = say("main:usage", {{"command", usage.command}, {"operands", usage.operands}}) + "\n";
  text += help_paragraph(usage.description);
  if (usage.operands.find("PROGRAM") != std::string_view::npos) text += help_paragraph("main:program");
  text += help_paragraph("main:options") + option_rows(usage.options) + option_rows(kOfEveryCommand);
  text += help_paragraph("main:vm-options") + option_rows(kJavaOptions) + option_rows(kOwnVmOptions);
  text += help_paragraph("launcher:help-environment");
  fmt::print("{}", text);
}

}  // namespace newvm::tools
