#include "vm/heap/gc_log.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <chrono>
#include <cstdio>
#include <functional>

#include "vm/base/flags.h"
#include "vm/heap/generations.h"
#include "vm/object/class_space.h"

namespace newvm {
namespace {

std::chrono::steady_clock::time_point heap_made;
size_t tag_width = 0;  // 17 pads the tags to the longest so far

// The program writes to the same file without a buffer, so nothing may wait in ours.
void write(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

const char* young_name() { return flags.UseConcMarkSweepGC ? "ParNew" : "DefNew"; }
const char* old_name() { return flags.UseConcMarkSweepGC ? "CMS" : "Tenured"; }
size_t class_space_committed() { return align_up(class_space::used(), kPageSize); }

// HotSpot 8.

std::string change(size_t before, size_t after, size_t capacity) {
  return fmt::format("{}K->{}K({}K)", before / kKB, after / kKB, capacity / kKB);
}

std::string seconds(const Times& from, const Times& to) { return fmt::format("{:3.7f} secs", to.real - from.real); }

std::string stamp(const CollectionRecord& record) {
  return flags.PrintGCTimeStamps ? fmt::format("{:.3f}: ", record.started.real) : "";
}

std::string tenuring_8(const CollectionRecord& young) {
  if (!flags.PrintTenuringDistribution || !young.tenuring) return "";
  const auto& [threshold, desired_size, ages] = *young.tenuring;
  std::string text = fmt::format("\nDesired survivor size {} bytes, new threshold {} (max {})\n", desired_size,
                                 threshold, flags.MaxTenuringThreshold);
  size_t total = 0;
  for (size_t age = 1; age < ages.size(); ++age) {
    total += ages[age];
    if (ages[age] != 0) text += fmt::format("- age {:3}: {:10} bytes, {:10} total\n", age, ages[age], total);
  }
  return text;
}

std::string generations_8(const PauseRecord& pause) {
  std::string text;
  if (const auto& young = pause.young) {
    text += fmt::format("{}[{}{}{}: {}, {}]", stamp(*young), young_name(), tenuring_8(*young),
                        young->outcome == Outcome::kPromotionFailed ? " (promotion failed) " : "",
                        change(young->before.young_used(), young->after.young_used(), young->before.young_capacity()),
                        seconds(young->started, young->ended));
  }
  if (const auto& full = pause.full) {
    text += fmt::format("{}[{}: {}, {}]", stamp(*full), old_name(),
                        change(full->before.old_used, full->after.old_used, full->before.old_capacity),
                        seconds(full->started, full->ended));
  }
  return text;
}

// As in HotSpot 8, the capacities are those from before a full collection's resizing.
void print_pause_8(const PauseRecord& pause, const CollectionRecord& first, const CollectionRecord& last) {
  const std::string start = fmt::format("{}[{} ({}) ", stamp(first), pause.complete ? "Full GC" : "GC", pause.cause);
  const std::string whole = change(first.before.used(), last.after.used(), last.before.capacity());
  const std::string time = seconds(first.started, last.ended);
  if (flags.PrintGCDetails) {
    const std::string metaspace = change(class_space::used(), class_space::used(), class_space::reserved());
    write(fmt::format("{}{} {}, {}{}] [Times: user={:3.2f} sys={:3.2f}, real={:3.2f} secs] \n", start,
                      generations_8(pause), whole, pause.full ? "[Metaspace: " + metaspace + "], " : "", time,
                      last.ended.user - first.started.user, last.ended.system - first.started.system,
                      last.ended.real - first.started.real));
  } else if (flags.PrintGC) {
    write(fmt::format("{}{} {}, {}]\n", start, tenuring_8(first), whole, time));
  } else {
    write(tenuring_8(first));
  }
}

// HotSpot 17.

void print_17(double time, std::string_view tags, std::string_view text) {
  if (flags.gc_log == UnifiedGcLog::kOff || (flags.gc_log == UnifiedGcLog::kBrief && tags != "gc")) return;
  tag_width = std::max(tag_width, tags.size());
  write(fmt::format("[{:.3f}s][info][{:{}}] {}\n", time, tags, tag_width, text));
}

void print_collection_17(const CollectionRecord& record, std::string_view kind, std::string_view cause) {
  const Usage& before = record.before;
  const Usage& after = record.after;
  const auto line = [&](std::string_view tags, const std::string& text, double time = 0) {
    print_17(time != 0 ? time : record.ended.real, tags, fmt::format("GC({}) {}", record.number, text));
  };
  const auto space = [&](const char* name, auto used, auto capacity) {
    return fmt::format("{}: {}K({}K)->{}K({}K)", name, std::invoke(used, before) / kKB,
                       std::invoke(capacity, before) / kKB, std::invoke(used, after) / kKB,
                       std::invoke(capacity, after) / kKB);
  };
  const std::string title = fmt::format("Pause {} ({})", kind, cause);
  double time = record.started.real;
  line("gc,start", title, time);
  for (int number = 1; const auto& [name, ended] : record.phases) {
    const std::string phase = fmt::format("Phase {}: {}", number++, name);
    line("gc,phases,start", phase, time);
    line("gc,phases", fmt::format("{} {:.3f}ms", phase, (ended - std::exchange(time, ended)) * 1000), ended);
  }
  if (record.outcome == Outcome::kPromotionFailed) {
    line("gc,promotion", "Promotion failed");
  } else if (record.outcome != Outcome::kSkipped) {
    line("gc,heap", fmt::format("{} {} {}", space(young_name(), &Usage::young_used, &Usage::young_capacity),
                                space("Eden", &Usage::eden_used, &Usage::eden_capacity),
                                space("From", &Usage::from_used, &Usage::from_capacity)));
    line("gc,heap", space(old_name(), &Usage::old_used, &Usage::old_capacity));
    line("gc,metaspace", fmt::format("Metaspace: {0}K({1}K)->{0}K({1}K) NonClass: 0K(0K)->0K(0K) Class: "
                                     "{0}K({1}K)->{0}K({1}K)",
                                     class_space::used() / kKB, class_space_committed() / kKB));
  }
  const double real = record.ended.real - record.started.real;
  line("gc", fmt::format("{} {}M->{}M({}M) {:.3f}ms", title, before.used() / kMB, after.used() / kMB,
                         after.capacity() / kMB, real * 1000));
  line("gc,cpu", fmt::format("User={:.2f}s Sys={:.2f}s Real={:.2f}s", record.ended.user - record.started.user,
                             record.ended.system - record.started.system, real));
}

// The heap at exit, which the two print alike.

std::string space_line(std::string_view name, const ContiguousSpace& space, bool with_card) {
  return fmt::format("  {} space {}K, {:3}% used [{:#018x}, {:#018x}, {}{:#018x})", name, space.capacity() / kKB,
                     space.used() * 100 / space.capacity(), space.bottom, space.top.load(),
                     with_card ? fmt::format("{:#018x}, ", align_up(space.top, CardTable::kCardSize)) : "", space.end);
}

std::vector<std::string> heap_lines(bool as_8) {
  YoungGeneration& young = generations->young;
  const OldGeneration& old = generations->old;
  const Usage usage = Usage::now();
  const auto generation = [](const char* name, size_t total, size_t used, Address start, Address end, Address limit) {
    return fmt::format(" {:20} total {}K, used {}K [{:#018x}, {:#018x}, {:#018x})", name, total / kKB, used / kKB,
                       start, end, limit);
  };
  std::vector<std::string> lines = {
      "Heap",
      generation(old.has_free_lists() ? "par new generation" : "def new generation", usage.young_capacity(),
                 usage.young_used(), young.start(), young.committed_end(), young.reserved_end()),
      space_line("eden", young.eden, false),
      space_line("from", young.from(), false),
      space_line("to  ", young.to(), false),
      generation(old.has_free_lists() ? "concurrent mark-sweep generation" : "tenured generation", usage.old_capacity,
                 usage.old_used, old.space.bottom, old.space.end, generations->memory.end())};
  if (!old.has_free_lists()) lines.push_back(space_line(" the", old.space, true));
  const size_t committed = class_space_committed() / kKB;
  for (const char* name : {" Metaspace      ", "  class space   "}) {
    lines.push_back(fmt::format("{} used {}K, {}committed {}K, reserved {}K", name, class_space::used() / kKB,
                                as_8 ? fmt::format("capacity {}K, ", committed) : "", committed,
                                class_space::reserved() / kKB));
  }
  return lines;
}

std::string describe_compressed_oops() {
  if (!geometry.compressed_oops) return "Disabled";
  if (geometry.oop_shift == 0) return "Enabled (32-bit)";
  return geometry.oop_base == 0 ? "Enabled (Zero based)" : "Enabled (Non-zero based)";
}

double percent(size_t part, size_t whole) { return 100 * static_cast<double>(part) / static_cast<double>(whole); }

}  // namespace

double uptime_seconds() { return std::chrono::duration<double>(std::chrono::steady_clock::now() - heap_made).count(); }

Usage Usage::now() {
  Generations& heap = *generations;
  const std::lock_guard lock(heap.mutex);
  return {heap.young.eden.used(), heap.young.eden.capacity(), heap.young.from().used(), heap.young.from().capacity(),
          heap.old.used(),        heap.old.space.capacity()};
}

Times Times::now() {
  rusage usage{};
  if (flags.PrintGCDetails || flags.gc_log == UnifiedGcLog::kAll) getrusage(RUSAGE_SELF, &usage);
  const auto in_seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  };
  return {uptime_seconds(), in_seconds(usage.ru_utime), in_seconds(usage.ru_stime)};
}

void gc_log::start() {
  heap_made = std::chrono::steady_clock::now();
  tag_width = 0;
  if (flags.gc_log == UnifiedGcLog::kOff) return;
  print_17(0, "gc", flags.UseConcMarkSweepGC ? "Using Concurrent Mark Sweep" : "Using Serial");
  print_17(0, "gc,init", "Compressed Oops: " + describe_compressed_oops());
  print_17(0, "gc,init", fmt::format("Heap Initial Capacity: {}M", flags.InitialHeapSize / kMB));
  print_17(0, "gc,init", fmt::format("Heap Max Capacity: {}M", flags.MaxHeapSize / kMB));
}

// "fast" is the waste of refills by C1's code, which has no counterpart here.
void gc_log::print_tlabs(std::span<const TlabRecord> records, size_t eden_used) {
  struct Figure {
    size_t total = 0, most = 0;
    size_t add(size_t value) {
      total += value;
      most = std::max(most, value);
      return value;
    }
  } refills, slow_allocations, collection_waste, refill_waste, taken;
  for (const auto& [tlab, waste] : records) {
    const float share = tlab.share_of_eden.value();
    write(fmt::format(
        "TLAB: gc thread: {:#018x} [id: {:2}] desired_size: {}KB slow allocs: {}  refill waste: {}B alloc:{:8.5f} "
        "{:8.0f}KB refills: {} waste {:4.1f}% gc: {}B slow: {}B fast: 0B\n",
        tlab.thread, tlab.thread_id, tlab.desired_size / kKB, slow_allocations.add(tlab.recent.slow_allocations),
        tlab.refill_waste_limit, share, share * static_cast<float>(eden_used) / kKB, refills.add(tlab.recent.refills),
        percent(waste + tlab.recent.refill_waste, taken.add(tlab.recent.refills * tlab.desired_size)),
        collection_waste.add(waste), refill_waste.add(tlab.recent.refill_waste)));
  }
  write(
      fmt::format("TLAB totals: thrds: {}  refills: {} max: {} slow allocs: {} max {} waste: {:4.1f}% gc: {}B max: {}B "
                  "slow: {}B max: {}B fast: 0B max: 0B\n",
                  records.size(), refills.total, refills.most, slow_allocations.total, slow_allocations.most,
                  percent(collection_waste.total + refill_waste.total, taken.total), collection_waste.total,
                  collection_waste.most, refill_waste.total, refill_waste.most));
}

void gc_log::print_pause(const PauseRecord& pause) {
  if (flags.PrintGC || flags.PrintGCDetails || flags.PrintTenuringDistribution) {
    print_pause_8(pause, pause.young ? *pause.young : *pause.full, pause.full ? *pause.full : *pause.young);
  }
  if (flags.gc_log == UnifiedGcLog::kOff) return;
  if (pause.young) print_collection_17(*pause.young, "Young", pause.cause);
  if (pause.full) print_collection_17(*pause.full, "Full", pause.cause);
}

void gc_log::print_heap() {
  if (flags.PrintGCDetails) {
    for (const std::string& line : heap_lines(true)) write(line + "\n");
  }
  if (flags.gc_log == UnifiedGcLog::kAll) {
    for (const std::string& line : heap_lines(false)) print_17(uptime_seconds(), "gc,heap,exit", line);
  }
}

}  // namespace newvm
