// What `newvm bench` measures, and in which modes. Each measurement is a process of its own, so that none inherits
// another's heap or compiled code.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tools/launcher/command_line.h"

namespace newvm::tools {

struct BenchMode {
  std::string_view name;
  std::string_view flags;  // separated by spaces
  bool on_hotspot;
  std::string_view meaning;
};

inline constexpr BenchMode kBenchModes[] = {
    {"interpreter", "-Xint", false, "newvm's interpreter: each object is a bump of the thread's TLAB"},
    {"interpreter-no-tlab", "-Xint -XX:-UseTLAB", false, "the same, but each object is a compare-and-swap on eden"},
    {"jit-no-escape", "-XX:-DoEscapeAnalysis", false, "compiled code that allocates every object"},
    {"jit", "", false, "compiled code that allocates only the objects that escape"},
    {"hotspot-interpreter", "-Xint", true, "the installed java's interpreter, with the Serial collector"},
    {"hotspot", "", true, "the installed java's compilers, with the Serial collector"},
};

struct Workload {
  std::string group;
  std::string name;
  std::string description;
  std::vector<std::string> flags;    // VM options that it needs
  std::vector<std::string> program;  // the main class and its arguments
  bool whole_runs = false;           // an operation is a run of the program; otherwise the program times itself
};

struct Measurement {
  const BenchMode* mode;
  std::vector<double> nanos;  // for one operation, in each round, from the fastest up
  double bytes = 0;           // for one operation
  std::string checksum;

  [[nodiscard]] double median() const { return nanos[nanos.size() / 2]; }
};

// All of it throws UsageError.
class Bench {
 public:
  Bench(const CommandLine& line, int64_t millis);

  [[nodiscard]] Measurement measure(const Workload& workload, const BenchMode& mode);
  // The counts of --stats, summed over the timed newvm processes, as a line of JSON.
  [[nodiscard]] std::string statistics() const;

 private:
  [[nodiscard]] std::vector<std::string> vm_command(const Workload& workload, const BenchMode& mode) const;
  std::string run(const Workload& workload, const BenchMode& mode, const std::vector<std::string>& before_program = {});
  Measurement time_whole_runs(const Workload& workload, const BenchMode& mode);

  std::vector<std::string> user_options_;
  int64_t millis_;
  std::map<std::string_view, int64_t> counts_;
};

}  // namespace newvm::tools
