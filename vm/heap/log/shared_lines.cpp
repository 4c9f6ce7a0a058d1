#include "vm/heap/log/shared_lines.h"

#include <fmt/format.h>

#include "vm/base/flags.h"
#include "vm/heap/card_table.h"
#include "vm/heap/virtual_memory.h"
#include "vm/object/metaspace.h"

namespace newvm::shared_lines {
namespace {

double percent(size_t part, size_t whole) {
  return whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
}

std::string space_line(std::string_view name, heap::SpaceBounds space, bool with_card = false) {
  const Address card = align_up(std::max(space.top, space.bottom + 1), CardTable::kCardSize);
  return fmt::format("  {} space {}K, {:3}% used [{:#018x}, {:#018x}, {}{:#018x})", name, space.capacity() / kKB,
                     space.used() * 100 / space.capacity(), space.bottom, space.top,
                     with_card ? fmt::format("{:#018x}, ", card) : "", space.end);
}

}  // namespace

const char* young_name() { return flags.UseConcMarkSweepGC ? "ParNew" : "DefNew"; }

const char* old_name() { return flags.UseConcMarkSweepGC ? "CMS" : "Tenured"; }

size_t class_space_committed() { return align_up(class_space::used(), kPageSize); }

std::vector<std::string> of_heap(const heap::Layout& layout, LogFormat format) {
  const bool brief = format == LogFormat::kUnifiedWithExitTag, swept = flags.UseConcMarkSweepGC;
  const auto area = [&](const char* name, size_t total, size_t used, Address start, Address end, Address limit) {
    return fmt::format(" {:{}} total {}K, used {}K [{:#018x}, {:#018x}, {:#018x})", name, brief ? 10 : 20, total / kKB,
                       used / kKB, start, end, limit);
  };
  const char* young = brief ? young_name() : swept ? "par new generation" : "def new generation";
  const char* old = brief ? old_name() : swept ? "concurrent mark-sweep generation" : "tenured generation";
  std::vector<std::string> lines = {area(young, layout.young_capacity(), layout.young_used(), layout.eden.bottom,
                                         std::max(layout.from.end, layout.to.end), layout.old.bottom),
                                    space_line("eden", layout.eden), space_line("from", layout.from),
                                    space_line("to  ", layout.to),
                                    area(old, layout.old.capacity(), layout.old_used, layout.old.bottom, layout.old.end,
                                         layout.eden.bottom + flags.MaxHeapSize)};
  if (!swept) lines.push_back(space_line(brief ? "the " : " the", layout.old, !brief));
  if (geometry.handles) {
    lines.push_back(area("handle pool", layout.handles.capacity(), layout.handles_used * sizeof(ObjectHandle),
                         layout.handles.bottom, layout.handles.top, layout.handles.end));
  }
  return lines;
}

std::vector<std::string> of_metaspace(LogFormat format) {
  const auto figures = [&](size_t non_class) {
    const size_t committed = (class_space_committed() + non_class) / kKB;
    return fmt::format("used {}K, {}committed {}K, reserved {}K", (class_space::used() + non_class) / kKB,
                       format == LogFormat::kLegacy ? fmt::format("capacity {}K, ", committed) : "", committed,
                       (class_space::reserved() + non_class) / kKB);
  };
  return {" Metaspace       " + figures(metaspace::non_class_used()), "  class space    " + figures(0)};
}

std::vector<std::string> of_ages(const AgeTable& ages) {
  std::vector<std::string> lines;
  size_t total = 0;
  for (size_t age = 1; age < ages.size(); ++age) {
    total += ages[age];
    if (ages[age] != 0) lines.push_back(fmt::format("- age {:3}: {:10} bytes, {:10} total", age, ages[age], total));
  }
  return lines;
}

std::string of_tlab(std::string_view moment, const TlabRecord& record, size_t eden_used) {
  const auto& [tlab, waste] = record;
  const float share = tlab.share_of_eden.value();
  return fmt::format(
      "TLAB: {} thread: {:#018x} [id: {:2}] desired_size: {}KB slow allocs: {}  refill waste: {}B alloc:{:8.5f} "
      "{:8.0f}KB refills: {} waste {:4.1f}% gc: {}B slow: {}B",
      moment, tlab.thread, tlab.thread_id, tlab.desired_size / kKB, tlab.recent.slow_allocations,
      tlab.refill_waste_limit, share, share * static_cast<float>(eden_used) / kKB, tlab.recent.refills,
      percent(waste + tlab.recent.refill_waste, tlab.recent.refills * tlab.desired_size), waste,
      tlab.recent.refill_waste);
}

std::vector<TlabRecord> refilled(std::vector<TlabRecord> records) {
  std::erase_if(records, [](const TlabRecord& record) { return record.tlab.recent.refills == 0; });
  return records;
}

std::string of_tlab_totals(std::span<const TlabRecord> records) {
  struct Figure {
    size_t total = 0, most = 0;
    void add(size_t value) {
      total += value;
      most = std::max(most, value);
    }
  } refills, slow_allocations, collection_waste, refill_waste, taken;
  for (const auto& [tlab, waste] : records) {
    refills.add(tlab.recent.refills);
    slow_allocations.add(tlab.recent.slow_allocations);
    collection_waste.add(waste);
    refill_waste.add(tlab.recent.refill_waste);
    taken.add(tlab.recent.refills * tlab.desired_size);
  }
  return fmt::format(
      "TLAB totals: thrds: {}  refills: {} max: {} slow allocs: {} max {} waste: {:4.1f}% gc: {}B max: {}B "
      "slow: {}B max: {}B",
      records.size(), refills.total, refills.most, slow_allocations.total, slow_allocations.most,
      percent(collection_waste.total + refill_waste.total, taken.total), collection_waste.total, collection_waste.most,
      refill_waste.total, refill_waste.most);
}

}  // namespace newvm::shared_lines
