// newvm explain
#include <fmt/format.h>

#include "jit/jit.h"
#include "tools/commands.h"
#include "tools/explain/findings.h"
#include "tools/launcher/launcher.h"
#include "tools/launcher/output_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/json.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "tools/trace/listing.h"
#include "vm/classes/descriptions.h"

namespace newvm::tools {
namespace {

std::string signature_of(const MethodName& method) {
  return printable(fmt::format("{}({})", method.name, describe_parameters(method.descriptor)));
}

// A name is broken only if it is longer than a line, and then the lines after the first are indented.
std::string heading(std::string_view text, const Painter& paint) {
  return "\n" + paragraph("", paint(Style::kBold, text), 4);
}

// "Main.load(int), line 4, 9: never got hot..."
std::string leftover_text(const Leftover& leftover) {
  const Method& method = *leftover.method;
  std::set<int> lines;
  for (const int bci : leftover.allocations) lines.insert(method.code().line_at(bci));
  lines.erase(-1);
  constexpr size_t kMostLines = 8;
  const bool is_cut = lines.size() > kMostLines;
  if (is_cut) lines.erase(std::next(lines.begin(), kMostLines), lines.end());
  return printable(say(lines.empty() ? "explain:leftover" : "explain:leftover-at",
                       {{"method", signature_of({method.external_name(), std::string(method.descriptor)})},
                        {"lines", fmt::format("{}{}", fmt::join(lines, ", "), is_cut ? "..." : "")},
                        {"count", std::ssize(lines)},
                        {"reason", leftover.reason}}));
}

struct VerdictStyle {
  Message word;
  Style colour;
};

VerdictStyle style_of(std::string_view verdict) {
  if (verdict == "removed") return {Message("explain:removed"), Style::kGreen};
  if (verdict == "partial") return {Message("explain:partial"), Style::kYellow};
  return {Message("explain:allocated"), Style::kRed};
}

// What one compiled method made of a site.
std::string context_text(const Site& site, const MethodName& root, const Ruling& ruling) {
  const Message where =
      root == site.method ? Message("explain:on-its-own") : Message("explain:inlined-into", {{"method", root.name}});
  return say(ruling.verdict == "removed" ? "explain:context" : "explain:context-because",
             {{"where", where}, {"verdict", style_of(ruling.verdict).word}, {"reason", ruling.reason}});
}

std::string finding_text(const Site& site, const Finding& finding, const Painter& paint) {
  constexpr int kVerdictWidth = 11, kIndent = 4;
  const std::string& verdict = finding.overall.verdict;
  const auto [word, colour] = style_of(verdict);
  std::string text =
      paragraph(std::string(kIndent, ' ') + pad_right(paint(colour, say(word)), kVerdictWidth),
                printable(say(site.inside.empty() ? "explain:finding" : "explain:finding-inside",
                              {{"class", site.klass}, {"method", site.inside}, {"reason", finding.overall.reason}})));
  const auto differs = [&](const auto& entry) { return entry.second.verdict != verdict; };
  if (std::none_of(finding.by_root.begin(), finding.by_root.end(), differs)) return text;
  const std::string margin(kIndent + kVerdictWidth, ' ');
  for (const auto& [root, ruling] : finding.by_root) {
    text +=
        paragraph(margin, paint(Style::kDim, printable(context_text(site, root, ruling))), kIndent + kVerdictWidth + 2);
  }
  return text;
}

std::string place_text(const Site& site, const std::string& source, const Painter& paint) {
  const Message place =
      site.line < 0 ? Message("explain:bci", {{"bci", site.bci}}) : Message("explain:line", {{"line", site.line}});
  if (source.empty()) return "  " + say(place) + "\n";
  constexpr int kMostOfASourceLine = 140;
  const std::string shown = paint(Style::kCyan, truncate(printable(source), kMostOfASourceLine));
  return paragraph("  ", say("explain:source", {{"place", place}, {"source", shown}}), 6);
}

std::string assembly_text(const CompiledUnit& unit, const Painter& paint) {
  std::string text = heading(say(unit.osr_bci < 0 ? "explain:code" : "explain:code-of-loop",
                                 {{"method", signature_of(unit.root)}, {"bci", unit.osr_bci}, {"size", unit.bytes}}),
                             paint);
  for (const std::string& line : split(unit.assembly, '\n')) {
    const std::string shown = printable(line);
    const size_t start = shown.find_first_not_of(' ');
    // What is too long is a comment that names a class or a method.
    text +=
        display_width(shown) <= kLineWidth ? shown + "\n" : paragraph(shown.substr(0, start), shown.substr(start), 4);
  }
  return text;
}

void write_text(OutputFile& out, const Findings& findings, Sources& sources) {
  const Painter paint(out.wants_colour());
  for (const CompiledUnit* unit : findings.units()) {
    if (!unit->assembly.empty()) out.write(assembly_text(*unit, paint));
  }
  const auto methods = user_methods();
  const auto sites = findings.sites();
  std::map<std::string, int> totals;
  const Site* previous = nullptr;
  for (const auto& [site, finding] : sites) {
    const bool opens_method = previous == nullptr || previous->method != site.method;
    if (opens_method) out.write(heading(signature_of(site.method), paint));
    if (opens_method || previous->line != site.line || (site.line < 0 && previous->bci != site.bci)) {
      const auto method = methods.find(site.method);
      const std::string source =
          method != methods.end() ? sources.line_at({method->second, static_cast<int>(site.bci)}) : "";
      out.write(place_text(site, source, paint));
    }
    out.write(finding_text(site, finding, paint));
    ++totals[finding.overall.verdict];
    previous = &site;
  }
  const std::vector<Leftover> leftovers = findings.leftovers();
  if (!leftovers.empty()) out.write(heading(say("explain:left-to-interpreter"), paint));
  for (const Leftover& leftover : leftovers) out.write(paragraph("  ", leftover_text(leftover), 6));
  const Message summary(
      sites.empty() ? "explain:nothing-compiled" : "explain:totals",
      {{"removed", totals["removed"]}, {"partial", totals["partial"]}, {"allocated", totals["allocated"]}});
  out.write("\n" + paragraph("", say(summary)));
}

JsonObject json_of(const MethodName& method) {
  return JsonObject().text("method", method.name).text("descriptor", method.descriptor);
}

void write_json(OutputFile& out, const Findings& findings) {
  for (const auto& [site, finding] : findings.sites()) {
    std::vector<std::string> roots;
    for (const auto& [root, ruling] : finding.by_root) {
      roots.push_back(json_of(root).text("verdict", ruling.verdict).text("reason", english(ruling.reason)).str());
    }
    JsonObject line = json_of(site.method);
    line.number("bci", site.bci).number("line", site.line).text("class", site.klass).text("inside", site.inside);
    line.text("verdict", finding.overall.verdict).text("reason", english(finding.overall.reason));
    out.write(line.json("compiled_in", json_array(roots)).line());
  }
  for (const CompiledUnit* unit : findings.units()) {
    if (unit->assembly.empty()) continue;
    out.write(json_of(unit->root).number("osr_bci", unit->osr_bci).text("assembly", unit->assembly).line());
  }
  // Scripts may count on each line being a site.
  for (const Leftover& leftover : findings.leftovers()) {
    fmt::print(stderr, "{}",
               paragraph("", say("explain:note", {{"text", leftover_text(leftover)}}), 2, LongWords::kKeep));
  }
}

}  // namespace

int explain_command(Arguments arguments) {
  const Usage usage = {
      .command = "explain",
      .operands = "PROGRAM [ARGS]",
      .description = "explain:help",
      .options = {{"--format", "text|json", "explain:help-format"},
                  {"--out", "FILE", "explain:help-out"},
                  {"--asm", "", "explain:help-asm"},
                  {"--source-path", "DIR", "explain:help-source-path"}},
  };
  const CommandLine line = parse_command_line(usage, arguments);
  const bool as_json = line.value("--format") == "json";
  OutputFile out(line.value("--out"));
  const Program program = locate_program(line);
  if (as_json) out.keep_standard_output();
  jit::list_assembly = line.has("--asm");

  Sources sources(line);
  Findings findings;
  run_program(line, program, [&](Thread&, Klass&) {
    events::sink = &findings;
    when_finished([&] {
      as_json ? write_json(out, findings) : write_text(out, findings, sources);
      out.commit();
    });
  });
}

}  // namespace newvm::tools
