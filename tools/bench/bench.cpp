// newvm bench
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "tools/bench/report.h"
#include "tools/bench/workloads.h"
#include "tools/commands.h"
#include "tools/launcher/output_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "vm/base/errors.h"

namespace newvm::tools {
namespace {

constexpr char kDefaultWorkloads[] = "point,int-array,trees,vectors,array,rare-escape";

// One line on a terminal, rewritten as the work goes on and wiped at the end.
class ProgressLine {
 public:
  explicit ProgressLine(size_t steps) : steps_(steps) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  void advance(const Workload& workload, Trial trial) {
    show(truncate(fmt::format("[{}/{}] {}, {}", ++done_, steps_, printable(workload.name), trial.name()), kWidth));
  }
  static void wipe() { show(""); }

 private:
  static constexpr int kWidth = 70;

  static void show(const std::string& text) {
    if (isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\r{}\r", pad_right(text, kWidth));
  }

  size_t steps_;
  size_t done_ = 0;
};

// The first has no options.
std::vector<Variant> read_variants(const CommandLine& line) {
  std::vector<Variant> variants(1);
  if (!line.has("--against")) return variants;
  for (const std::string& text : line.options.find("--against")->second) {
    std::vector<std::string> options = split(text, ' ');
    std::erase(options, "");
    if (options.empty()) throw UsageError("bench:against-empty", {});
    for (const std::string& word : options) {
      // It would be taken for the program.
      if (word[0] != '-' || word == "-") throw UsageError("bench:against-not-option", {{"word", printable(word)}});
    }
    variants.push_back({static_cast<int>(variants.size()), text, std::move(options)});
  }
  return variants;
}

std::vector<std::string> chart_notes(const Bench& bench, std::span<const Variant> variants, bool with_hotspot) {
  std::vector<std::string> notes;
  std::string shown_home;
  for (const Variant& variant : variants) {
    if (variant.number > 0) {
      notes.push_back(say("bench:against-key", {{"number", variant.number}, {"options", printable(variant.text)}}));
    }
    if (!with_hotspot) continue;
    const Jdk jdk = bench.hotspot_for(variant);
    if (jdk.home == shown_home) continue;
    shown_home = jdk.home;
    notes.push_back(say("bench:hotspot-release", {{"release", jdk.release}, {"home", printable(jdk.home)}}));
  }
  if (variants.size() > 1) notes.push_back(say("bench:against-scale"));
  return notes;
}

std::vector<Measurement> measure_all(Bench& bench, const Workload& workload, std::span<const Trial> trials,
                                     ProgressLine& progress) {
  std::vector<Measurement> results;
  for (const Trial trial : trials) {
    progress.advance(workload, trial);
    results.push_back(bench.measure(workload, trial));
    if (results.back().checksum == results.front().checksum) continue;
    throw UsageError("bench:checksums-differ", {{"workload", workload.name},
                                                {"first", results.front().checksum},
                                                {"first_mode", trials[0].name()},
                                                {"other", results.back().checksum},
                                                {"mode", trial.name()}});
  }
  ProgressLine::wipe();
  return results;
}

void run_workloads(const CommandLine& line, OutputFile& out) {
  std::optional<OutputFile> stats;
  if (!line.stats_file.empty()) stats.emplace(line.stats_file);
  const bool bundled = line.operands.empty() && !line.is_jar;
  if (!bundled && line.has("--workloads")) throw UsageError("bench:workloads-or-program", {});
  const std::vector<Workload> workloads =
      bundled ? select_workloads(line.value("--workloads", kDefaultWorkloads)) : std::vector{users_workload(line)};
  std::vector<BenchMode> modes(std::begin(kBenchModes), std::end(kBenchModes));
  std::erase_if(modes, [&](const BenchMode& mode) { return mode.on_hotspot && !line.has("--java"); });
  const std::vector<Variant> variants = read_variants(line);
  std::vector<Trial> trials;
  for (const BenchMode& mode : modes) {
    for (const Variant& variant : variants) {
      if (Bench::is_possible({&mode, &variant})) trials.push_back({&mode, &variant});
    }
  }

  const std::string format = line.value("--format", "text");
  const Painter paint(out.wants_colour());
  Bench bench(line, std::clamp<int64_t>(line.number("--time", 600), 1, 3'600'000));
  ProgressLine progress(workloads.size() * trials.size());
  const std::vector<std::string> notes = chart_notes(bench, variants, line.has("--java"));
  std::string panels;
  if (format == "text") {
    out.write(paragraph("", say("bench:heading")));
    for (const std::string& note : notes) out.write(paragraph("  ", note, 4, LongWords::kKeep));
  }
  for (const Workload& workload : workloads) {
    const std::vector<Measurement> results = measure_all(bench, workload, trials, progress);
    if (format == "text") out.write("\n" + bench_text(workload, results, paint));
    if (format == "json") out.write(bench_json(workload, results));
    if (format == "html") panels += bench_panel(workload, results);
  }
  if (format == "html") out.write(bench_page(panels, modes, fmt::to_string(fmt::join(line.vm_options, " ")), notes));
  if (stats) {
    stats->write(bench.statistics());
    stats->commit();
  }
}

}  // namespace

int bench_command(Arguments arguments) {
  const Usage usage = {
      .command = "bench",
      .operands = "[PROGRAM [ARGS] | CLASS.METHOD]",
      .description = "bench:description",
      .options = {{"--format", "text|json|html", "bench:option-format"},
                  {"--out", "FILE", "bench:option-out"},
                  {"--java", "", "bench:option-java"},
                  {"--against", "'VM OPTIONS'", "bench:option-against"},
                  {"--workloads", "LIST", "bench:option-workloads"},
                  {"--list", "", "bench:option-list"},
                  {"--time", "N", "bench:option-time"}},
  };
  const CommandLine line = parse_command_line(usage, arguments);
  OutputFile out(line.value("--out"));
  if (line.has("--list")) {
    for (const Workload& each : bundled_workloads()) {
      out.write(paragraph(fmt::format("{:<11} {:<18} ", each.group, each.name), each.description));
    }
  } else {
    run_workloads(line, out);
  }
  out.commit();
  return 0;
}

}  // namespace newvm::tools
