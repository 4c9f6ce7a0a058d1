#include "vm/heap/young_generation.h"

#include <algorithm>
#include <numeric>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/heap/figures.h"
#include "vm/heap/sizing.h"

namespace newvm {
namespace {

constexpr size_t kGrowthPerThread = 5320;  // HotSpot's NewSizeThreadIncrease

}  // namespace

size_t YoungGeneration::survivor_size(size_t young_size) {
  return std::max(kGenerationGrain, align_down(young_size / (flags.SurvivorRatio + 2), kGenerationGrain));
}

YoungGeneration::YoungGeneration(Address start, size_t initial_size, size_t max_size)
    : initial_size_(initial_size),
      max_size_(max_size),
      tenuring_threshold_(static_cast<int>(flags.MaxTenuringThreshold)) {
  if (!virtual_memory::move_committed_end(start, start + initial_size)) {
    throw UsageError("heap:no-memory-for-young", {{"size", readable_size(initial_size)}});
  }
  eden.reset(start, 0);
  divide(initial_size);
}

void YoungGeneration::divide(size_t size) {
  const size_t survivor = survivor_size(size);
  eden.end = start() + size - 2 * survivor;
  survivors_[0].reset(eden.end, survivor);
  survivors_[1].reset(eden.end + survivor, survivor);
  from_ = 0;
}

size_t YoungGeneration::max_capacity() const { return max_size_ - survivor_size(max_size_); }

void YoungGeneration::resize(size_t old_capacity, int non_daemon_threads) {
  if (!from().is_empty() || !to().is_empty()) return;
  const size_t wanted = old_capacity / flags.NewRatio + kGrowthPerThread * non_daemon_threads;
  const size_t size = std::clamp(align_up(wanted, kGenerationGrain), initial_size_, max_size_);
  if (start() + size == committed_end()) return;
  if (!eden.is_empty() && size - 2 * survivor_size(size) < eden.capacity()) return;
  if (virtual_memory::move_committed_end(committed_end(), start() + size)) divide(size);
}

size_t YoungGeneration::desired_survivor_size() const {
  return survivors_[0].capacity() / kWordSize * flags.TargetSurvivorRatio / 100 * kWordSize;
}

// The sum runs over all ages up to the one in question. It is not one age's objects that must fill half the space.
void YoungGeneration::adapt_threshold(const AgeTable& ages) {
  ages_ = ages;
  int age = 1;
  for (size_t total = 0; age <= MarkWord::kMaxAge; ++age) {
    total += ages[age];
    if (total > desired_survivor_size()) break;
  }
  tenuring_threshold_ = std::min(age, static_cast<int>(flags.MaxTenuringThreshold));
}

Message YoungGeneration::why_old_enough(int age) const {
  if (tenuring_threshold_ == flags.MaxTenuringThreshold) {
    return Message("heap:tenured", {{"age", age}, {"threshold", tenuring_threshold_}});
  }
  const size_t total = std::accumulate(ages_.begin(), ages_.begin() + tenuring_threshold_ + 1, size_t{0});
  return Message(tenuring_threshold_ == 1 ? "heap:tenured-lowered-to-1" : "heap:tenured-lowered",
                 {{"age", age},
                  {"threshold", tenuring_threshold_},
                  {"held", readable_size(total)},
                  {"capacity", readable_size(survivors_[0].capacity())},
                  {"target", flags.TargetSurvivorRatio}});
}

}  // namespace newvm
