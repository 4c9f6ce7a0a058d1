// Eden, then two survivor spaces that swap roles at each young collection.
#pragma once

#include <array>

#include "vm/base/message.h"
#include "vm/heap/space.h"

namespace newvm {

// The bytes that the last young collection left in the survivor space, by age.
using AgeTable = std::array<size_t, MarkWord::kMaxAge + 1>;

class YoungGeneration {
 public:
  // Throws UsageError if the initial size cannot be committed.
  YoungGeneration(Address start, size_t initial_size, size_t max_size);

  static size_t survivor_size(size_t young_size);

  ContiguousSpace eden;
  ContiguousSpace& from() { return survivors_[from_]; }
  ContiguousSpace& to() { return survivors_[1 - from_]; }
  void swap_survivors() { from_ = 1 - from_; }

  [[nodiscard]] Address start() const { return eden.bottom; }
  [[nodiscard]] Address committed_end() const { return survivors_[1].end; }
  [[nodiscard]] Address reserved_end() const { return start() + max_size_; }
  [[nodiscard]] bool contains(Address address) const { return address - start() < max_size_; }
  // Capacities leave out one survivor space: it is always empty.
  [[nodiscard]] size_t max_capacity() const;

  // After a full collection: keeps NewRatio as the old generation grows and shrinks.
  void resize(size_t old_capacity, int non_daemon_threads);

  // An object of this age is promoted rather than copied again.
  [[nodiscard]] int tenuring_threshold() const { return tenuring_threshold_; }
  [[nodiscard]] size_t desired_survivor_size() const;
  [[nodiscard]] const AgeTable& ages() const { return ages_; }
  // Sets the threshold for the next collection.
  void adapt_threshold(const AgeTable& ages);
  // For an object that has reached the threshold: why that is what it is.
  [[nodiscard]] Message why_old_enough(int age) const;

 private:
  void divide(size_t size);

  std::array<ContiguousSpace, 2> survivors_;
  int from_ = 0;
  size_t initial_size_, max_size_;
  int tenuring_threshold_;
  AgeTable ages_{};
};

}  // namespace newvm
