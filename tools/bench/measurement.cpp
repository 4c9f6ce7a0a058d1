#include "tools/bench/measurement.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tools/launcher/process.h"
#include "tools/launcher/vm_options.h"
#include "tools/text/json.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {
namespace {

#define NEWVM_COUNTER_NAME(name) #name,
constexpr std::string_view kCountNames[] = {"allocated_bytes", NEWVM_COUNTERS(NEWVM_COUNTER_NAME)};
#undef NEWVM_COUNTER_NAME

// Where one process writes its counts, apart from whatever the program prints.
class CountsFile {
 public:
  CountsFile() {
    const char* parent = std::getenv("TMPDIR");
    if (parent == nullptr || *parent == 0) parent = "/tmp";
    folder_ = fmt::format("{}/newvm-bench-XXXXXX", parent);
    if (mkdtemp(folder_.data()) != nullptr) return;
    throw UsageError("bench:no-folder", {{"folder", printable(parent)}, {"cause", std::strerror(errno)}});
  }
  ~CountsFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  CountsFile(const CountsFile&) = delete;
  CountsFile& operator=(const CountsFile&) = delete;

  [[nodiscard]] std::string path() const { return folder_ + "/counts.json"; }
  [[nodiscard]] nlohmann::json read() const {
    nlohmann::json counts = nlohmann::json::parse(std::ifstream(path()), nullptr, false);
    if (!counts.is_object()) throw UsageError("bench:ended-early", {});
    return counts;
  }

 private:
  std::string folder_;
};

// Meter's line: the checksum, the bytes and each round's time. What a class initialiser printed may come before it.
void read_meter(const std::string& output, Measurement& result) {
  constexpr std::string_view kLabel = "\nnewvm-bench ";
  const size_t at = output.rfind(kLabel);
  std::istringstream report(at == std::string::npos ? "" : output.substr(at + kLabel.size()));
  report >> result.checksum >> result.bytes;
  for (double nanos = 0; report.peek() == ' ' && report >> nanos;) result.nanos.push_back(nanos);
  if (result.nanos.empty()) throw UsageError("bench:ended-early", {});
}

std::string last_lines(const std::string& output) {
  constexpr size_t kShown = 20;
  std::vector<std::string> lines = split(replace_all(output, "\t", "    "), '\n');
  std::erase(lines, "");
  lines.erase(lines.begin(), lines.end() - static_cast<ptrdiff_t>(std::min(lines.size(), kShown)));
  for (std::string& line : lines) line = printable(line);
  return fmt::to_string(fmt::join(lines, "\n"));
}

bool sizes_heap(const std::string& option) {
  return option.starts_with("-Xms") || option.starts_with("-Xmx") || option.find("HeapSize=") != std::string::npos;
}

bool is_newvm_only(const std::string& option) {
  return std::any_of(std::begin(kOwnVmOptions), std::end(kOwnVmOptions),
                     [&](const Option& own) { return option.starts_with(own.name); });
}

// HotSpot refuses two collectors, and 17 has no CMS: it always gets Serial, which is what newvm's is modelled on.
bool chooses_collector(const std::string& option) { return option.starts_with("-XX:+Use") && option.ends_with("GC"); }

}  // namespace

Bench::Bench(const CommandLine& line, int64_t millis) : user_options_(line.vm_options), millis_(millis) {
  std::erase(user_options_, "-Xint");  // the modes choose the tier
}

std::string Trial::name() const {
  return variant->text.empty() ? std::string(mode->name) : fmt::format("{} {}", mode->name, printable(variant->text));
}

bool Bench::is_possible(Trial trial) {
  return !trial.mode->on_hotspot || std::ranges::none_of(trial.variant->options, [](const std::string& option) {
    return (is_newvm_only(option) && !option.starts_with("--hotspot=")) || chooses_collector(option);
  });
}

Jdk Bench::hotspot_for(const Variant& variant) const {
  int release = hotspot.library;
  for (const HotSpotProfile& profile : kProfiles) {
    const bool is_named = std::ranges::count(variant.options, fmt::format("--hotspot={}", profile.version)) > 0;
    const bool is_implied =
        profile.has_compact_headers && std::ranges::count(variant.options, "-XX:+UseCompactObjectHeaders") > 0;
    if (is_named || is_implied) release = profile.library;
  }
  return choose_jdk(release == hotspot.library ? flags.java_home : "", {.preferred = release});
}

std::vector<std::string> Bench::vm_command(const Workload& workload, Trial trial, const std::string& stats) const {
  const BenchMode& mode = *trial.mode;
  std::vector<std::string> command = {own_path(), "run", "--stats=" + stats};
  if (mode.on_hotspot) {
    command = {hotspot_for(*trial.variant).home + "/bin/java", "-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC",
               "-XX:+UseTransparentHugePages", "-Dnewvm.bench.counts=" + stats};
  }
  // Left alone, the two VMs would size the heap differently, and by the machine.
  const bool is_sized = flags.InitialHeapSize != 0 || flags.MaxHeapSize != 0 || flags.NewSize != 0 ||
                        flags.MaxNewSize != 0 || std::ranges::any_of(trial.variant->options, sizes_heap);
  if (!is_sized && !workload.group.empty()) command.insert(command.end(), {"-Xms256m", "-Xmx256m", "-Xmn64m"});
  for (const auto& options : {user_options_, workload.flags, split(mode.flags, ' '), trial.variant->options}) {
    std::copy_if(options.begin(), options.end(), std::back_inserter(command), [&](const std::string& option) {
      return !option.empty() && !(mode.on_hotspot && (is_newvm_only(option) || chooses_collector(option)));
    });
  }
  std::string class_path = fmt::format("{}:{}/bench", fmt::join(flags.class_path, ":"), flags.share_dir);
  command.insert(command.end(), {fmt::format("-Dnewvm.bench.millis={}", millis_), "-cp", std::move(class_path)});
  return command;
}

Bench::Run Bench::run(const Workload& workload, Trial trial, const std::vector<std::string>& before_program) {
  const CountsFile file;
  std::vector<std::string> command = vm_command(workload, trial, file.path());
  command.insert(command.end(), before_program.begin(), before_program.end());
  command.insert(command.end(), workload.program.begin(), workload.program.end());
  const ProcessResult result = run_process(command);
  if (result.status != 0) {
    throw UsageError("bench:failed", {{"workload", printable(workload.name)},
                                      {"status", result.status},
                                      {"mode", trial.name()},
                                      {"output", last_lines(result.output)}});
  }
  if (trial.mode->on_hotspot && before_program.empty()) return {result.output};
  const nlohmann::json counts = file.read();
  if (!trial.mode->on_hotspot) {
    for (const std::string_view name : kCountNames) counts_[name] += counts.value(name, int64_t{0});
  }
  return {result.output, counts.value("allocated_bytes", int64_t{0})};
}

// The first run warms the file cache and counts the bytes, which on HotSpot takes time of its own.
Measurement Bench::time_whole_runs(const Workload& workload, Trial trial) {
  const Run first = trial.mode->on_hotspot ? run(workload, trial, {"newvm.bench.WholeRun"}) : run(workload, trial);
  Measurement result = {.trial = trial, .bytes = static_cast<double>(first.allocated_bytes)};
  for (double spent = 0; result.nanos.size() < 3 || (result.nanos.size() < 25 && spent < 1e6 * millis_);) {
    const auto start = std::chrono::steady_clock::now();
    run(workload, trial);
    result.nanos.push_back(std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
    spent += result.nanos.back();
  }
  return result;
}

Measurement Bench::measure(const Workload& workload, Trial trial) {
  Measurement result = {.trial = trial};
  if (workload.whole_runs) {
    result = time_whole_runs(workload, trial);
  } else {
    read_meter(run(workload, trial).output, result);
  }
  std::sort(result.nanos.begin(), result.nanos.end());
  return result;
}

std::string Bench::statistics() const {
  JsonObject sums;
  for (const std::string_view name : kCountNames) sums.number(name, counts_.contains(name) ? counts_.at(name) : 0);
  return sums.line();
}

}  // namespace newvm::tools
