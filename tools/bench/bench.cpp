// newvm bench
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "tools/bench/report.h"
#include "tools/bench/workloads.h"
#include "tools/commands.h"
#include "tools/launcher/output_file.h"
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

  void advance(const Workload& workload, const BenchMode& mode) {
    show(truncate(fmt::format("[{}/{}] {}, {}", ++done_, steps_, printable(workload.name), mode.name), kWidth));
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

std::vector<Measurement> measure_modes(Bench& bench, const Workload& workload, std::span<const BenchMode> modes,
                                       ProgressLine& progress) {
  std::vector<Measurement> results;
  for (const BenchMode& mode : modes) {
    progress.advance(workload, mode);
    results.push_back(bench.measure(workload, mode));
    if (results.back().checksum != results.front().checksum) {
      throw UsageError(fmt::format("{} gave {} in mode {} but {} in mode {}: this is a fault in newvm.", workload.name,
                                   results.front().checksum, modes[0].name, results.back().checksum, mode.name));
    }
  }
  ProgressLine::wipe();
  return results;
}

void run_workloads(const CommandLine& line, OutputFile& out) {
  std::optional<OutputFile> stats;
  if (!line.stats_file.empty()) stats.emplace(line.stats_file);
  const bool bundled = line.operands.empty() && !line.is_jar;
  if (!bundled && line.has("--workloads")) throw UsageError("Give either --workloads or a program, not both.");
  const std::vector<Workload> workloads =
      bundled ? select_workloads(line.value("--workloads", kDefaultWorkloads)) : std::vector{users_workload(line)};
  std::vector<BenchMode> modes(std::begin(kBenchModes), std::end(kBenchModes));
  std::erase_if(modes, [&](const BenchMode& mode) { return mode.on_hotspot && !line.has("--java"); });

  const std::string format = line.value("--format", "text");
  const Painter paint(out.wants_colour());
  Bench bench(line, std::clamp<int64_t>(line.number("--time", 600), 1, 3'600'000));
  ProgressLine progress(workloads.size() * modes.size());
  std::string panels;
  if (format == "text") out.write("Time (median, and spread of the rounds) and bytes allocated, for one operation\n");
  for (const Workload& workload : workloads) {
    const std::vector<Measurement> results = measure_modes(bench, workload, modes, progress);
    if (format == "text") out.write("\n" + bench_text(workload, results, paint));
    if (format == "json") out.write(bench_json(workload, results));
    if (format == "html") panels += bench_panel(workload, results);
  }
  if (format == "html") out.write(bench_page(panels, modes, fmt::to_string(fmt::join(line.vm_options, " "))));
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
      .description =
          "Measures time and bytes allocated, interpreted and compiled: of bundled workloads, of "
          "calls of a static method that has no parameters, or of whole runs of a program.",
      .options = {{"--format", "text|json|html", "The form of the report (default text)"},
                  {"--out", "FILE", "Write the report to a file"},
                  {"--java", "", "Measure the installed HotSpot too"},
                  {"--workloads", "LIST", "Bundled workloads and groups, separated by commas, or all"},
                  {"--list", "", "List the bundled workloads"},
                  {"--time", "N", "Milliseconds for each measurement, warm-up included (default 600)"}},
  };
  const CommandLine line = parse_command_line(usage, arguments);
  OutputFile out(line.value("--out"));
  if (line.has("--list")) {
    for (const Workload& each : bundled_workloads()) {
      out.write(fmt::format("{:<8} {:<16} {}\n", each.group, each.name, each.description));
    }
  } else {
    run_workloads(line, out);
  }
  out.commit();
  return 0;
}

}  // namespace newvm::tools
