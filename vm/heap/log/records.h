// What is noted of a pause while it runs. The logs are written from this afterwards.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "vm/heap/figures.h"
#include "vm/heap/tlab_policy.h"
#include "vm/heap/young_generation.h"

namespace newvm {

// In seconds.
struct Times {
  double real, user, system;
};

enum class Outcome : uint8_t { kDone, kSkipped, kPromotionFailed, kSwept };

struct CollectionRecord {
  struct Phase {
    const char* name;
    double ended;
  };
  struct Tenuring {
    int threshold;
    size_t desired_size;
    AgeTable ages;
  };

  int number;
  Times started;
  heap::Layout before;
  Times ended{};
  heap::Layout after{};
  Outcome outcome = Outcome::kDone;
  Moves moves;
  std::vector<Phase> phases;
  std::optional<Tenuring> tenuring;  // after a young collection that succeeded
};

struct PauseRecord {
  std::string_view cause;
  bool complete;                    // a full collection was meant from the start
  uint64_t earlier, earlier_fulls;  // pauses, and full collections
  std::vector<TlabRecord> tlabs;    // as the pause found them
  std::vector<TlabResize> resizes;
  std::optional<CollectionRecord> young, full;

  [[nodiscard]] const CollectionRecord& first() const { return young ? *young : *full; }
  [[nodiscard]] const CollectionRecord& last() const { return full ? *full : *young; }
};

}  // namespace newvm
