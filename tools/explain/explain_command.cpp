// newvm explain
#include <fmt/format.h>

#include "jit/jit.h"
#include "tools/commands.h"
#include "tools/explain/findings.h"
#include "tools/launcher/launcher.h"
#include "tools/launcher/output_file.h"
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

// "Main.load(int), line 4, 9: never got hot..."
std::string leftover_text(const Leftover& leftover) {
  const Method& method = *leftover.method;
  std::set<int> lines;
  for (const int bci : leftover.allocations) lines.insert(method.code().line_at(bci));
  lines.erase(-1);
  constexpr size_t kMostLines = 8;
  const bool is_cut = lines.size() > kMostLines;
  if (is_cut) lines.erase(std::next(lines.begin(), kMostLines), lines.end());
  const std::string where = fmt::format(", line {}{}", fmt::join(lines, ", "), is_cut ? "..." : "");
  return fmt::format("{}{}: {}\n", signature_of({method.external_name(), std::string(method.descriptor)}),
                     lines.empty() ? "" : where, printable(leftover.reason));
}

std::string finding_text(const Site& site, const Finding& finding, const Painter& paint) {
  const std::string& verdict = finding.overall.verdict;
  const Style colour = verdict == "removed" ? Style::kGreen : verdict == "partial" ? Style::kYellow : Style::kRed;
  std::string text =
      fmt::format("    {} {}{}: {}\n", pad_right(paint(colour, verdict), 10), printable(site.klass),
                  site.inside.empty() ? "" : ", made in " + printable(site.inside), printable(finding.overall.reason));
  const auto differs = [&](const auto& entry) { return entry.second.verdict != verdict; };
  if (std::none_of(finding.by_root.begin(), finding.by_root.end(), differs)) return text;
  for (const auto& [root, ruling] : finding.by_root) {
    const std::string context = root == site.method ? "compiled on its own" : "inlined into " + root.name;
    const std::string reason = ruling.verdict == "removed" ? "" : ": " + ruling.reason;
    text += paint(Style::kDim, printable(fmt::format("{:15}{}, {}{}", "", context, ruling.verdict, reason))) + "\n";
  }
  return text;
}

std::string assembly_text(const CompiledUnit& unit, const Painter& paint) {
  const std::string entry = unit.osr_bci < 0 ? "" : fmt::format(", from the loop at bci {}", unit.osr_bci);
  std::string text = paint(Style::kBold, fmt::format("{}{}: {} bytes", signature_of(unit.root), entry, unit.bytes));
  for (const std::string& line : split(unit.assembly, '\n')) text += "\n" + printable(line);
  return "\n" + text + "\n";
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
    if (opens_method) out.write("\n" + paint(Style::kBold, signature_of(site.method)) + "\n");
    if (opens_method || previous->line != site.line || (site.line < 0 && previous->bci != site.bci)) {
      const auto method = methods.find(site.method);
      const std::string source =
          method != methods.end() ? sources.line_at({method->second, static_cast<int>(site.bci)}) : "";
      out.write(fmt::format("  {} {}{}\n", site.line < 0 ? "bci" : "line", site.line < 0 ? site.bci : site.line,
                            source.empty() ? "" : ": " + paint(Style::kCyan, truncate(printable(source), 104))));
    }
    out.write(finding_text(site, finding, paint));
    ++totals[finding.overall.verdict];
    previous = &site;
  }
  const std::vector<Leftover> leftovers = findings.leftovers();
  if (!leftovers.empty()) {
    out.write("\n" + paint(Style::kBold, "Left to the interpreter, which allocates every object") + "\n");
  }
  for (const Leftover& leftover : leftovers) out.write("  " + leftover_text(leftover));
  out.write(sites.empty() ? "\nNone of the program's allocations is in compiled code.\n"
                          : fmt::format("\nSites in compiled code: {} removed, {} partial, {} allocated.\n",
                                        totals["removed"], totals["partial"], totals["allocated"]));
}

JsonObject json_of(const MethodName& method) {
  return JsonObject().text("method", method.name).text("descriptor", method.descriptor);
}

void write_json(OutputFile& out, const Findings& findings) {
  for (const auto& [site, finding] : findings.sites()) {
    std::vector<std::string> roots;
    for (const auto& [root, ruling] : finding.by_root) {
      roots.push_back(json_of(root).text("verdict", ruling.verdict).text("reason", ruling.reason).str());
    }
    JsonObject line = json_of(site.method);
    line.number("bci", site.bci).number("line", site.line).text("class", site.klass).text("inside", site.inside);
    line.text("verdict", finding.overall.verdict).text("reason", finding.overall.reason);
    out.write(line.json("compiled_in", json_array(roots)).line());
  }
  for (const CompiledUnit* unit : findings.units()) {
    if (unit->assembly.empty()) continue;
    out.write(json_of(unit->root).number("osr_bci", unit->osr_bci).text("assembly", unit->assembly).line());
  }
  // Scripts may count on each line being a site.
  for (const Leftover& leftover : findings.leftovers()) fmt::print(stderr, "Note: {}", leftover_text(leftover));
}

}  // namespace

int explain_command(Arguments arguments) {
  const Usage usage = {
      .command = "explain",
      .operands = "PROGRAM [ARGS]",
      .description =
          "Runs a program, then gives the JIT's verdict and reason for each allocation in the program's own code: "
          "removed, partial (made only on the paths where it escapes) or allocated.",
      .options = {{"--format", "text|json", "With source lines, or one JSON object for each site"},
                  {"--out", "FILE", "Write the report there, and leave standard output to the program"},
                  {"--asm", "", "List the machine code too, with each step of an allocation annotated"},
                  {"--source-path", "DIR", "Where the sources are, if not near the classes; may be repeated"}},
  };
  const CommandLine line = parse_command_line(usage, arguments);
  const bool as_json = line.value("--format") == "json";
  OutputFile out(line.value("--out"));
  const Program program = locate_program(line);
  if (as_json) out.keep_standard_output();
  jit::list_assembly = line.has("--asm");

  Sources sources(line, program);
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
