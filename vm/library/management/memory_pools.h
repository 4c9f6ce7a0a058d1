// The memory pools and collectors that java.lang.management names, and what is remembered of each collection.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "vm/heap/instruments.h"

namespace newvm::management {

// The first three are those of heap::Pool.
enum MemoryPool : uint8_t {
  kEdenPool,
  kSurvivorPool,
  kOldPool,
  kMetaspacePool,
  kClassSpacePool,
  kCodePool,
  kPoolCount
};
constexpr bool is_heap_pool(int pool) { return pool <= kOldPool; }
std::string_view pool_name(int pool);
std::string_view collector_name(heap::Collection kind);
constexpr bool collects(heap::Collection kind, int pool) {
  return pool < kOldPool || (pool == kOldPool && kind == heap::Collection::kFull);
}

// In bytes, or -1 for a size that is not defined.
struct MemoryUsage {
  int64_t initial = 0, used = 0, committed = 0, max = 0;
};
using MemoryUsages = std::array<MemoryUsage, kPoolCount>;
MemoryUsages memory_usages();
MemoryUsage peak_usage(int pool);
void reset_peak_usage(int pool);
// After the last collection that dealt with the pool.
MemoryUsage usage_after_collection(int pool);

struct CollectionRecord {
  heap::CollectionSummary summary;
  MemoryUsages before, after;
};
std::optional<CollectionRecord> last_collection_record(heap::Collection kind);

// For heap::after_collection. It passes the record on to `collection_listener`, with the world still stopped.
void note_collection(const heap::CollectionSummary& summary);
inline std::atomic<void (*)(const CollectionRecord&)> collection_listener{nullptr};

}  // namespace newvm::management
