// What can be measured of the heap, for the logs, the tools and the beans.
#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "vm/base/message.h"
#include "vm/base/types.h"

namespace newvm {
namespace heap {

enum class Collection : uint8_t { kYoung, kFull };

struct SpaceBounds {
  Address bottom, top, end;

  [[nodiscard]] size_t used() const { return top - bottom; }
  [[nodiscard]] size_t capacity() const { return end - bottom; }
};

struct Layout {
  SpaceBounds eden, from, to, old;
  size_t old_used = 0;      // without the holes of free lists
  SpaceBounds handles{};    // the pool, if there is one; `top` is as far as it has ever been used
  size_t handles_used = 0;  // how many the last collection kept, and the threads have claimed since

  // As in HotSpot, the to-space does not count: it is always empty.
  [[nodiscard]] size_t young_used() const { return eden.used() + from.used(); }
  [[nodiscard]] size_t young_capacity() const { return eden.capacity() + from.capacity(); }
  [[nodiscard]] size_t used() const { return young_used() + old_used; }
  [[nodiscard]] size_t capacity() const { return young_capacity() + old.capacity(); }
};

enum class Pool : uint8_t { kEden, kSurvivor, kOld };  // kSurvivor is one space, the one in use

// In bytes, as java.lang.management.MemoryUsage has them.
struct PoolUsage {
  size_t initial, used, committed, max;
};
using PoolUsages = std::array<PoolUsage, 3>;  // by Pool

struct CollectionSummary {
  Collection kind;
  std::string_view cause;  // a literal
  uint64_t count;          // of this kind since `main` started, this one included; 0 if there has been none
  double total_seconds;    // likewise
  double started, ended;   // in seconds of uptime_seconds()
  PoolUsages before, after;
};

// Since the heap was made, which restarts the clock.
double uptime_seconds();
void restart_clock();

}  // namespace heap

// What one collection did to the live objects.
struct Moves {
  size_t objects = 0;
  size_t promoted_bytes = 0;
  size_t pointers_updated = 0;  // words that were rewritten to point at a moved object: references, or handles
};

// For people: "24 bytes", "163.8 KB", "10 MB".
Message readable_size(size_t bytes);
// For a size that a sentence compares with `other`: in bytes, where rounding would make the two look alike.
Message readable_size(size_t bytes, size_t other);

}  // namespace newvm
