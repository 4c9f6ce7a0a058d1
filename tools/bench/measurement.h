// What `newvm bench` measures, and in which modes. Each measurement is a process of its own, so that none inherits
// another's heap or compiled code.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tools/launcher/command_line.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {

struct BenchMode {
  std::string_view name;
  std::string_view flags;  // separated by spaces
  bool on_hotspot;
  std::string_view meaning;  // a code of the catalogue
};

inline constexpr BenchMode kBenchModes[] = {
    {"interpreter", "-Xint", false, "bench:mode-interpreter"},
    {"interpreter-no-tlab", "-Xint -XX:-UseTLAB", false, "bench:mode-no-tlab"},
    {"jit-no-escape", "-XX:-DoEscapeAnalysis", false, "bench:mode-no-escape"},
    {"jit", "", false, "bench:mode-jit"},
    {"hotspot-interpreter", "-Xint", true, "bench:mode-hotspot-interpreter"},
    {"hotspot", "", true, "bench:mode-hotspot"},
};

// One --against, or with no options the rows that those are compared with.
struct Variant {
  int number = 0;
  std::string text;  // as the user gave it
  std::vector<std::string> options;
};

// One line of a chart.
struct Trial {
  const BenchMode* mode;
  const Variant* variant;

  [[nodiscard]] std::string name() const;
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
  Trial trial;
  std::vector<double> nanos;  // for one operation, in each round, from the fastest up
  double bytes = 0;           // for one operation
  std::string checksum;

  [[nodiscard]] double median() const { return nanos[nanos.size() / 2]; }
};

// All of it throws UsageError.
class Bench {
 public:
  Bench(const CommandLine& line, int64_t millis);

  // False for a HotSpot row with options that only newvm could obey.
  [[nodiscard]] static bool is_possible(Trial trial);
  // The HotSpot of the variant's profile where that is installed, else the one whose library newvm uses.
  [[nodiscard]] Jdk hotspot_for(const Variant& variant) const;

  [[nodiscard]] Measurement measure(const Workload& workload, Trial trial);
  // The counts of --stats, summed over the timed newvm processes, as a line of JSON.
  [[nodiscard]] std::string statistics() const;

 private:
  struct Run {
    std::string output;
    int64_t allocated_bytes = 0;
  };

  [[nodiscard]] std::vector<std::string> vm_command(const Workload& workload, Trial trial,
                                                    const std::string& stats) const;
  Run run(const Workload& workload, Trial trial, const std::vector<std::string>& before_program = {});
  Measurement time_whole_runs(const Workload& workload, Trial trial);

  std::vector<std::string> user_options_;
  int64_t millis_;
  std::map<std::string_view, int64_t> counts_;
};

}  // namespace newvm::tools
