#include "vm/heap/log/gc_log.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <optional>

#include "vm/base/flags.h"
#include "vm/heap/log/legacy_lines.h"
#include "vm/heap/log/log_file.h"
#include "vm/heap/log/shared_lines.h"
#include "vm/heap/log/unified_lines.h"
#include "vm/heap/log/xlog.h"

namespace newvm {
namespace {

constexpr std::string_view kLoggc = "-Xloggc:";

// Where the Print flags' lines go; nothing if this profile sends them to -Xlog instead.
std::optional<LogFile> legacy_file;
bool reads_processor_times = false;

// HotSpot 9 made each Print flag short for an -Xlog option.
void translate_print_flags(const std::string& file) {
  const auto add = [&](bool wanted, std::string_view selection) {
    if (wanted)
      xlog::configure(fmt::format("-Xlog:{}:{}", selection, file.empty() ? "stdout" : "file=\"" + file + '"'));
  };
  add(flags.PrintGC || !file.empty(), "gc");
  add(flags.PrintGCDetails, "gc*");
  add(flags.PrintTenuringDistribution, "gc+age=trace");
  add(flags.PrintTLAB, "gc+tlab=debug");
}

}  // namespace

void gc_log::start() {
  xlog::reset();
  legacy_file.reset();
  std::string file;
  for (const std::string& option : flags.log_options) {
    if (option.starts_with(kLoggc)) file = option.substr(kLoggc.size());
  }
  // Articles about 17 still use the Print flags to get 8's lines, so only a file changes their format there.
  if (hotspot.log_format == LogFormat::kUnifiedWithExitTag ||
      (hotspot.log_format == LogFormat::kUnified && !file.empty())) {
    translate_print_flags(file);
  } else if (file.empty()) {
    legacy_file.emplace(stdout);
  } else {
    legacy_file.emplace(file, LogFile::Rotation{.size = 0});
    flags.PrintGC = flags.PrintGCTimeStamps = true;
  }
  for (const std::string& option : flags.log_options) {
    if (!option.starts_with(kLoggc) || option == kLoggc) xlog::configure(option);
  }
  flags.verbose_class |= xlog::is_on(LogLevel::kInfo, "class,load");
  reads_processor_times = flags.PrintGCDetails || xlog::is_on(LogLevel::kInfo, "gc,cpu");
  if (xlog::is_used()) unified_lines::print_start();
}

void gc_log::set_verbose(bool verbose) {
  flags.PrintGC = verbose && legacy_file;
  if (!flags.PrintGC) xlog::configure(verbose ? "-Xlog:gc" : "-Xlog:gc=off");
}

Times gc_log::now() {
  rusage usage{};
  if (reads_processor_times) getrusage(RUSAGE_SELF, &usage);
  const auto in_seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  };
  return {heap::uptime_seconds(), in_seconds(usage.ru_utime), in_seconds(usage.ru_stime)};
}

void gc_log::print_pause(const PauseRecord& pause) {
  if (legacy_file) legacy_file->write(legacy_lines::of_pause(pause));
  if (xlog::is_used()) unified_lines::print_pause(pause);
}

void gc_log::print_heap(const heap::Layout& layout) {
  if (legacy_file) legacy_file->write(legacy_lines::at_exit(layout));
  if (xlog::is_used()) unified_lines::print_exit(layout);
}

void gc_log::print_refill(const Tlab& tlab) {
  if (xlog::is_used()) unified_lines::print_refill(tlab);
}

}  // namespace newvm
