#include "vm/heap/log/legacy_lines.h"

#include <fmt/format.h>

#include "vm/base/flags.h"
#include "vm/heap/log/shared_lines.h"
#include "vm/object/metaspace.h"

namespace newvm::legacy_lines {
namespace {

std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

std::string change(size_t before, size_t after, size_t capacity) {
  return fmt::format("{}K->{}K({}K)", before / kKB, after / kKB, capacity / kKB);
}

std::string seconds(const Times& from, const Times& to) { return fmt::format("{:3.7f} secs", to.real - from.real); }

std::string stamp(const CollectionRecord& record) {
  return flags.PrintGCTimeStamps ? fmt::format("{:.3f}: ", record.started.real) : "";
}

// "fast" is the waste of refills by C1's code, which has no counterpart here.
std::string tlabs(const PauseRecord& pause) {
  if (!flags.PrintTLAB) return "";
  const std::vector<TlabRecord> refilled = shared_lines::refilled(pause.tlabs);
  if (refilled.empty()) return "";
  std::string text;
  for (const TlabRecord& record : refilled) {
    text += shared_lines::of_tlab("gc", record, pause.first().before.eden.used()) + " fast: 0B\n";
  }
  return text + shared_lines::of_tlab_totals(refilled) + " fast: 0B max: 0B\n";
}

std::string tenuring(const CollectionRecord& young) {
  if (!flags.PrintTenuringDistribution || !young.tenuring) return "";
  const auto& [threshold, desired_size, ages] = *young.tenuring;
  return fmt::format("\nDesired survivor size {} bytes, new threshold {} (max {})\n{}", desired_size, threshold,
                     flags.MaxTenuringThreshold, joined(shared_lines::of_ages(ages)));
}

std::string by_generation(const PauseRecord& pause) {
  std::string text;
  if (const auto& young = pause.young) {
    text += fmt::format("{}[{}{}{}: {}, {}]", stamp(*young), shared_lines::young_name(), tenuring(*young),
                        young->outcome == Outcome::kPromotionFailed ? " (promotion failed) " : "",
                        change(young->before.young_used(), young->after.young_used(), young->before.young_capacity()),
                        seconds(young->started, young->ended));
  }
  if (const auto& full = pause.full) {
    text += fmt::format("{}[{}: {}, {}]", stamp(*full), shared_lines::old_name(),
                        change(full->before.old_used, full->after.old_used, full->before.old.capacity()),
                        seconds(full->started, full->ended));
  }
  return text;
}

// As in HotSpot 8, the capacities are those from before a full collection's resizing.
std::string summary(const PauseRecord& pause) {
  const CollectionRecord &first = pause.first(), &last = pause.last();
  const std::string start = fmt::format("{}[{} ({}) ", stamp(first), pause.complete ? "Full GC" : "GC", pause.cause);
  const std::string whole = change(first.before.used(), last.after.used(), last.before.capacity());
  const std::string time = seconds(first.started, last.ended);
  if (!flags.PrintGCDetails) return fmt::format("{}{} {}, {}]\n", start, tenuring(first), whole, time);
  const std::string metaspace =
      change(metaspace::used(), metaspace::used(), class_space::reserved() + metaspace::non_class_used());
  return fmt::format("{}{} {}, {}{}] [Times: user={:3.2f} sys={:3.2f}, real={:3.2f} secs] \n", start,
                     by_generation(pause), whole, pause.full ? "[Metaspace: " + metaspace + "], " : "", time,
                     last.ended.user - first.started.user, last.ended.system - first.started.system,
                     last.ended.real - first.started.real);
}

}  // namespace

std::string of_pause(const PauseRecord& pause) {
  return tlabs(pause) + (flags.PrintGC || flags.PrintGCDetails ? summary(pause) : tenuring(pause.first()));
}

std::string at_exit(const heap::Layout& layout) {
  if (!flags.PrintGCDetails) return "";
  return "Heap\n" + joined(shared_lines::of_heap(layout, LogFormat::kLegacy)) +
         joined(shared_lines::of_metaspace(LogFormat::kLegacy));
}

}  // namespace newvm::legacy_lines
