#include "vm/library/management/memory_pools.h"

#include <algorithm>
#include <mutex>

#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/object/metaspace.h"

namespace newvm::management {
namespace {

constexpr int64_t kUndefined = -1;

std::mutex history_mutex;  // for all that follows
MemoryUsages peaks;
std::array<std::optional<MemoryUsage>, kPoolCount> after_collection;
std::array<std::optional<CollectionRecord>, 2> last_records;  // by heap::Collection

// Outside the heap, the system commits each page as it is first written.
MemoryUsage outside_heap(size_t used, int64_t max) {
  constexpr size_t kPage = 4 * kKB;
  const auto committed = static_cast<int64_t>(align_up(used, kPage));
  const auto bytes = static_cast<int64_t>(used);
  return {0, bytes, max == kUndefined ? committed : std::max(bytes, std::min(committed, max)), max};
}

MemoryUsages with_other_pools(const heap::PoolUsages& heap_pools) {
  MemoryUsages usages;
  std::ranges::transform(heap_pools, usages.begin(), [](const heap::PoolUsage& pool) {
    const auto bytes = [](size_t size) { return static_cast<int64_t>(size); };
    return MemoryUsage{bytes(pool.initial), bytes(pool.used), bytes(pool.committed), bytes(pool.max)};
  });
  const auto metaspace_limit = static_cast<int64_t>(flags.MaxMetaspaceSize);
  const size_t metaspace = metaspace::used();
  usages[kMetaspacePool] = outside_heap(
      metaspace, metaspace_limit == 0 ? kUndefined : std::max(metaspace_limit, static_cast<int64_t>(metaspace)));
  usages[kClassSpacePool] = outside_heap(class_space::used(), static_cast<int64_t>(class_space::reserved()));
  const auto code_limit = static_cast<int64_t>(statistics.code_cache_reserved.load());
  usages[kCodePool] = outside_heap(statistics.code_cache_used, code_limit == 0 ? kUndefined : code_limit);
  return usages;
}

void raise_peaks(const MemoryUsages& usages) {
  for (int pool = 0; pool < kPoolCount; ++pool) {
    MemoryUsage& peak = peaks[pool];
    const MemoryUsage& now = usages[pool];
    peak = {now.initial, std::max(peak.used, now.used), std::max(peak.committed, now.committed), now.max};
    if (peak.max != kUndefined) peak.max = std::max(peak.max, peak.committed);
  }
}

}  // namespace

std::string_view pool_name(int pool) {
  constexpr std::string_view kNames[] = {"Eden Space", "Survivor Space",         "Tenured Gen",
                                         "Metaspace",  "Compressed Class Space", "CodeCache"};
  return pool == kOldPool && flags.UseConcMarkSweepGC ? "CMS Old Gen" : kNames[pool];
}

std::string_view collector_name(heap::Collection kind) {
  if (kind == heap::Collection::kYoung) return "Copy";
  return flags.UseConcMarkSweepGC ? "ConcurrentMarkSweep" : "MarkSweepCompact";
}

MemoryUsages memory_usages() { return with_other_pools(heap::pool_usages()); }

// A pool only grows between collections, so its peak is now or was just before one.
MemoryUsage peak_usage(int pool) {
  const MemoryUsages now = memory_usages();
  const std::lock_guard lock(history_mutex);
  raise_peaks(now);
  return peaks[pool];
}

void reset_peak_usage(int pool) {
  const std::lock_guard lock(history_mutex);
  peaks[pool] = {};
}

MemoryUsage usage_after_collection(int pool) {
  const MemoryUsage now = memory_usages()[pool];
  const std::lock_guard lock(history_mutex);
  return after_collection[pool].value_or(MemoryUsage{now.initial, 0, 0, now.max});
}

std::optional<CollectionRecord> last_collection_record(heap::Collection kind) {
  const std::lock_guard lock(history_mutex);
  return last_records[static_cast<size_t>(kind)];
}

void note_collection(const heap::CollectionSummary& summary) {
  const CollectionRecord record{summary, with_other_pools(summary.before), with_other_pools(summary.after)};
  {
    const std::lock_guard lock(history_mutex);
    raise_peaks(record.before);
    raise_peaks(record.after);
    for (int pool = 0; collects(summary.kind, pool); ++pool) after_collection[pool] = record.after[pool];
    last_records[static_cast<size_t>(summary.kind)] = record;
  }
  if (const auto listener = collection_listener.load()) listener(record);
}

}  // namespace newvm::management
