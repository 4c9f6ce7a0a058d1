#include "tools/bench/measurement.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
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

// What follows the last `label`: a program's own output may come before a report.
std::string text_after(const std::string& output, const std::string& label) {
  const size_t at = output.rfind(label);
  if (at == std::string::npos) throw UsageError("The program ended before it could be measured.");
  return output.substr(at + label.size(), output.find('\n', at) - at - label.size());
}

int64_t count_in(const std::string& output, std::string_view name) {
  return std::strtoll(text_after(output, fmt::format("\"{}\":", name)).c_str(), nullptr, 10);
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

std::vector<std::string> Bench::vm_command(const Workload& workload, const BenchMode& mode) const {
  std::vector<std::string> command = {own_path(), "run", "--stats=/dev/stdout"};
  if (mode.on_hotspot) {
    command = {find_java_home(flags.java_home) + "/bin/java", "-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC",
               "-XX:+UseTransparentHugePages"};
  }
  // Left alone, the two VMs would size the heap differently, and by the machine.
  const bool is_sized =
      flags.InitialHeapSize != 0 || flags.MaxHeapSize != 0 || flags.NewSize != 0 || flags.MaxNewSize != 0;
  if (!is_sized && !workload.group.empty()) command.insert(command.end(), {"-Xms256m", "-Xmx256m", "-Xmn64m"});
  for (const std::vector<std::string>& options : {user_options_, workload.flags, split(mode.flags, ' ')}) {
    std::copy_if(options.begin(), options.end(), std::back_inserter(command), [&](const std::string& option) {
      return !option.empty() && !(mode.on_hotspot && (is_newvm_only(option) || chooses_collector(option)));
    });
  }
  std::string class_path = fmt::format("{}:{}/bench", fmt::join(flags.class_path, ":"), flags.share_dir);
  command.insert(command.end(), {fmt::format("-Dnewvm.bench.millis={}", millis_), "-cp", std::move(class_path)});
  return command;
}

std::string Bench::run(const Workload& workload, const BenchMode& mode,
                       const std::vector<std::string>& before_program) {
  std::vector<std::string> command = vm_command(workload, mode);
  command.insert(command.end(), before_program.begin(), before_program.end());
  command.insert(command.end(), workload.program.begin(), workload.program.end());
  const auto [status, output] = run_process(command);
  if (status != 0) {
    std::vector<std::string> lines = split(replace_all(output, "\t", "    "), '\n');
    for (std::string& line : lines) line = line.substr(0, line.find("{\"allocated_bytes\""));
    std::erase(lines, "");
    std::string message =
        fmt::format("{} ended with status {} in mode {}", printable(workload.name), status, mode.name);
    for (size_t i = lines.size() - std::min<size_t>(lines.size(), 20); i < lines.size(); ++i)
      message += "\n" + printable(lines[i]);
    throw UsageError(message);
  }
  if (!mode.on_hotspot) {
    for (const std::string_view name : kCountNames) counts_[name] += count_in(output, name);
  }
  return output;
}

// The first run warms the file cache and counts the bytes, which on HotSpot takes time of its own.
Measurement Bench::time_whole_runs(const Workload& workload, const BenchMode& mode) {
  const std::string first = mode.on_hotspot ? run(workload, mode, {"newvm.bench.WholeRun"}) : run(workload, mode);
  Measurement result = {.mode = &mode, .bytes = static_cast<double>(count_in(first, "allocated_bytes"))};
  for (double spent = 0; result.nanos.size() < 3 || (result.nanos.size() < 25 && spent < 1e6 * millis_);) {
    const auto start = std::chrono::steady_clock::now();
    run(workload, mode);
    result.nanos.push_back(std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
    spent += result.nanos.back();
  }
  return result;
}

Measurement Bench::measure(const Workload& workload, const BenchMode& mode) {
  Measurement result = {.mode = &mode};
  if (workload.whole_runs) {
    result = time_whole_runs(workload, mode);
  } else {
    std::istringstream report(text_after(run(workload, mode), "newvm-bench "));
    report >> result.checksum >> result.bytes;
    for (double nanos = 0; report >> nanos;) result.nanos.push_back(nanos);
    if (result.nanos.empty()) throw UsageError(fmt::format("{} reported no times", printable(workload.name)));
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
