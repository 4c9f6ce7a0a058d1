#include "vm/heap/log/unified_lines.h"

#include <fmt/format.h>

#include "vm/base/flags.h"
#include "vm/heap/generations.h"
#include "vm/heap/log/shared_lines.h"
#include "vm/heap/log/xlog.h"
#include "vm/object/metaspace.h"

namespace newvm::unified_lines {
namespace {

using enum LogLevel;

bool is_as_25() { return hotspot.log_format == LogFormat::kUnifiedWithExitTag; }
LogFormat unified_format() { return is_as_25() ? LogFormat::kUnifiedWithExitTag : LogFormat::kUnified; }

void print_now(LogLevel level, std::string_view tags, std::string_view text) {
  xlog::print(heap::uptime_seconds(), level, tags, text);
}

std::string describe_compressed_oops() {
  if (!geometry.compressed_oops) return "Disabled";
  if (geometry.oop_shift == 0) return "Enabled (32-bit)";
  return geometry.oop_base == 0 ? "Enabled (Zero based)" : "Enabled (Non-zero based)";
}

std::string used_and_capacity(std::string_view name, heap::SpaceBounds before, heap::SpaceBounds after) {
  return fmt::format("{}: {}K({}K)->{}K({}K)", name, before.used() / kKB, before.capacity() / kKB, after.used() / kKB,
                     after.capacity() / kKB);
}

class CollectionLines {
 public:
  CollectionLines(const PauseRecord& pause, const CollectionRecord& record)
      : pause_(pause), record_(record), is_full_(pause.full && &record == &*pause.full) {}

  void print() {
    const std::string title = fmt::format("Pause {} ({})", is_full_ ? "Full" : "Young", pause_.cause);
    const bool is_first = &record_ == &pause_.first() || (is_as_25() && pause_.young->outcome == Outcome::kSkipped);
    const bool is_last = &record_ == &pause_.last();
    line(kInfo, "gc,start", title);
    print_spaces(is_as_25() ? "Before" : "before", record_.before, is_first ? 0 : 1, 0);
    if (is_first) print_tlabs();
    print_phases();
    time_ = record_.ended.real;
    if (record_.tenuring) print_tenuring(*record_.tenuring);
    const bool failed = record_.outcome == Outcome::kPromotionFailed;
    if (failed) line(kInfo, "gc,promotion", "Promotion failed");
    if (is_as_25() || (!failed && record_.outcome != Outcome::kSkipped)) print_changes();
    if (is_last) print_resizes();
    print_spaces(is_as_25() ? "After" : "after", record_.after, 1, is_full_ ? 1 : 0);
    const Times &started = record_.started, &ended = record_.ended;
    line(kInfo, "gc",
         fmt::format("{} {}M->{}M({}M) {:.3f}ms", title, record_.before.used() / kMB, record_.after.used() / kMB,
                     record_.after.capacity() / kMB, (ended.real - started.real) * 1000));
    line(kInfo, "gc,cpu",
         fmt::format("User={:.2f}s Sys={:.2f}s Real={:.2f}s", ended.user - started.user, ended.system - started.system,
                     ended.real - started.real));
  }

 private:
  void line(LogLevel level, std::string_view tags, std::string_view text) const {
    xlog::print(time_, level, tags, fmt::format("GC({}) {}", record_.number, text));
  }
  void lines(LogLevel level, std::string_view tags, const std::vector<std::string>& texts) const {
    for (const std::string& text : texts) line(level, tags, text);
  }

  void print_spaces(std::string_view moment, const heap::Layout& layout, int pauses, int fulls) const {
    if (!xlog::is_on(kDebug, "gc,heap")) return;
    line(kDebug, "gc,heap",
         fmt::format("Heap {} GC invocations={} (full {}):", moment, pause_.earlier + pauses,
                     pause_.earlier_fulls + fulls));
    lines(kDebug, "gc,heap", shared_lines::of_heap(layout, unified_format()));
    if (!is_as_25()) lines(kDebug, "gc,heap", shared_lines::of_metaspace(unified_format()));
  }

  void print_tlabs() const {
    if (!xlog::is_on(kDebug, "gc,tlab")) return;
    for (const TlabRecord& tlab : pause_.tlabs) {
      line(kTrace, "gc,tlab", shared_lines::of_tlab("gc", tlab, record_.before.eden.used()));
    }
    const std::vector<TlabRecord> refilled = shared_lines::refilled(pause_.tlabs);
    if (!refilled.empty()) line(kDebug, "gc,tlab", shared_lines::of_tlab_totals(refilled));
  }

  void print_resizes() const {
    if (!xlog::is_on(kTrace, "gc,tlab")) return;
    for (const auto& [tlab, former_size] : pause_.resizes) {
      line(kTrace, "gc,tlab",
           fmt::format("TLAB new size: thread: {:#018x} [id: {:2}] refills {}  alloc: {:8.6f} desired_size: {} -> {}",
                       tlab.thread, tlab.thread_id, TlabPolicy::target_refills(), tlab.share_of_eden.value(),
                       former_size / kWordSize, tlab.desired_size / kWordSize));
    }
  }

  void print_phases() {
    for (int number = 1; const auto& [name, ended] : record_.phases) {
      const std::string phase = fmt::format("Phase {}: {}", number++, name);
      line(kInfo, "gc,phases,start", phase);
      const double started = std::exchange(time_, ended);
      line(kInfo, "gc,phases", fmt::format("{} {:.3f}ms", phase, (ended - started) * 1000));
    }
  }

  void print_tenuring(const CollectionRecord::Tenuring& tenuring) const {
    const std::string threshold =
        fmt::format("threshold {} (max threshold {})", tenuring.threshold, flags.MaxTenuringThreshold);
    line(kDebug, "gc,age", fmt::format("Desired survivor size {} bytes, new {}", tenuring.desired_size, threshold));
    line(kTrace, "gc,age", is_as_25() ? "Age table:" : "Age table with " + threshold);
    lines(kTrace, "gc,age", shared_lines::of_ages(tenuring.ages));
  }

  void print_changes() const {
    const heap::Layout &before = record_.before, &after = record_.after;
    const auto young = [](const heap::Layout& at) {
      return heap::SpaceBounds{0, at.young_used(), at.young_capacity()};
    };
    const auto old = [](const heap::Layout& at) { return heap::SpaceBounds{0, at.old_used, at.old.capacity()}; };
    line(kInfo, "gc,heap",
         fmt::format("{} {} {}", used_and_capacity(shared_lines::young_name(), young(before), young(after)),
                     used_and_capacity("Eden", before.eden, after.eden),
                     used_and_capacity("From", before.from, after.from)));
    line(kInfo, "gc,heap", used_and_capacity(shared_lines::old_name(), old(before), old(after)));
    const auto unchanged = [](size_t used, size_t committed) {
      return fmt::format("{0}K({1}K)->{0}K({1}K)", used / kKB, committed / kKB);
    };
    const size_t non_class = metaspace::non_class_used();
    const size_t for_klasses = shared_lines::class_space_committed();
    line(kInfo, "gc,metaspace",
         fmt::format("Metaspace: {} NonClass: {} Class: {}", unchanged(metaspace::used(), for_klasses + non_class),
                     unchanged(non_class, non_class), unchanged(class_space::used(), for_klasses)));
  }

  const PauseRecord& pause_;
  const CollectionRecord& record_;
  const bool is_full_;
  double time_ = record_.started.real;
};

}  // namespace

void print_start() {
  print_now(
      kDebug, "gc,heap",
      fmt::format("Minimum heap {0}  Initial heap {0}  Maximum heap {1}", flags.InitialHeapSize, flags.MaxHeapSize));
  print_now(kInfo, "gc", flags.UseConcMarkSweepGC ? "Using Concurrent Mark Sweep" : "Using Serial");
  print_now(kInfo, "gc,init", "Compressed Oops: " + describe_compressed_oops());
  print_now(kInfo, "gc,init", fmt::format("Heap Initial Capacity: {}M", flags.InitialHeapSize / kMB));
  print_now(kInfo, "gc,init", fmt::format("Heap Max Capacity: {}M", flags.MaxHeapSize / kMB));
}

void print_pause(const PauseRecord& pause) {
  if (pause.young && (pause.young->outcome != Outcome::kSkipped || hotspot.counts_skipped_collections)) {
    CollectionLines(pause, *pause.young).print();
  }
  if (pause.full) CollectionLines(pause, *pause.full).print();
}

void print_exit(const heap::Layout& layout) {
  const char* tags = is_as_25() ? "gc,exit" : "gc,heap,exit";
  print_now(kInfo, tags, "Heap");
  for (const std::string& line : shared_lines::of_heap(layout, unified_format())) print_now(kInfo, tags, line);
  for (const std::string& line : shared_lines::of_metaspace(unified_format())) print_now(kInfo, tags, line);
}

void print_refill(const Tlab& tlab) {
  if (!xlog::is_on(kTrace, "gc,tlab")) return;
  print_now(kTrace, "gc,tlab", shared_lines::of_tlab("fill", {tlab, 0}, generations->young.eden.used()));
}

}  // namespace newvm::unified_lines
