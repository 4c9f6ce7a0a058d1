// The first word of every object.
//
//   unlocked      | unused:25 | hash:31 | unused:1 | age:4 | 0 01 |
//   biased        | thread:54 | epoch:2 | unused:1 | age:4 | 1 01 |   thread 0: biasable, "anonymous"
//   stack-locked  | address of the owner's lock record       | 00 |   all zero: being inflated
//   inflated      | address of the monitor                   | 10 |
//   forwarded     | new address, during a collection         | 11 |
#pragma once

#include <cstdint>
#include <string>

#include "vm/base/types.h"

namespace newvm {

struct MarkWord {
  static constexpr uint64_t kLockMask = 3, kStackLocked = 0, kUnlocked = 1, kInflated = 2, kForwarded = 3;
  static constexpr uint64_t kBiasMask = 7, kBiased = 5;
  static constexpr int kAgeShift = 3, kHashShift = 8, kEpochShift = 8, kThreadShift = 10;
  static constexpr int kMaxAge = 15;
  static constexpr uint64_t kAgeMask = uint64_t{kMaxAge} << kAgeShift;
  static constexpr uint64_t kHashMask = uint64_t{0x7fffffff} << kHashShift;
  static constexpr uint64_t kEpochMask = uint64_t{3} << kEpochShift;
  static constexpr uint64_t kThreadMask = ~uint64_t{0} << kThreadShift;

  uint64_t bits;

  static constexpr MarkWord prototype() { return {kUnlocked}; }
  static constexpr MarkWord biased_prototype() { return {kBiased}; }
  friend constexpr bool operator==(MarkWord, MarkWord) = default;

  [[nodiscard]] constexpr bool is_neutral() const { return (bits & kBiasMask) == kUnlocked; }
  [[nodiscard]] constexpr bool has_bias_pattern() const { return (bits & kBiasMask) == kBiased; }
  [[nodiscard]] constexpr bool is_inflating() const { return bits == 0; }
  [[nodiscard]] constexpr bool is_stack_locked() const { return (bits & kLockMask) == kStackLocked && bits != 0; }
  [[nodiscard]] constexpr bool is_inflated() const { return (bits & kLockMask) == kInflated; }
  [[nodiscard]] constexpr bool is_forwarded() const { return (bits & kLockMask) == kForwarded; }

  // A lock record and a monitor both start with the displaced mark, which holds the age and hash meanwhile.
  [[nodiscard]] constexpr bool is_displaced() const { return (bits & kUnlocked) == 0; }
  [[nodiscard]] MarkWord* displaced() const { return reinterpret_cast<MarkWord*>(pointer()); }
  [[nodiscard]] constexpr Address pointer() const { return bits & ~kLockMask; }

  [[nodiscard]] constexpr int age() const { return static_cast<int>((bits & kAgeMask) >> kAgeShift); }
  [[nodiscard]] constexpr int32_t hash() const { return static_cast<int32_t>((bits & kHashMask) >> kHashShift); }
  [[nodiscard]] constexpr int epoch() const { return static_cast<int>((bits & kEpochMask) >> kEpochShift); }
  [[nodiscard]] constexpr Address biased_thread() const { return bits & kThreadMask; }

  [[nodiscard]] constexpr MarkWord with_age(uint64_t age) const { return with(kAgeMask, age << kAgeShift); }
  [[nodiscard]] constexpr MarkWord with_hash(uint64_t hash) const { return with(kHashMask, hash << kHashShift); }
  [[nodiscard]] constexpr MarkWord with_epoch(uint64_t epoch) const { return with(kEpochMask, epoch << kEpochShift); }
  [[nodiscard]] constexpr MarkWord with_thread(Address thread) const { return with(kThreadMask, thread); }

  // Such as "unlocked; hash 0x682a0b20; age 2".
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] constexpr MarkWord with(uint64_t mask, uint64_t value) const {
    return {(bits & ~mask) | (value & mask)};
  }
};

}  // namespace newvm
