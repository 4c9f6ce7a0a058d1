// The first word of every object, HotSpot's markWord. Its low bits, the tag, say what the others mean.
//
//   unlocked      | unused:25 | hash:31 | unused:1 | age:4 | 0 01 |
//   biased        | thread:54 | epoch:2 | unused:1 | age:4 | 1 01 |   thread 0: biasable, "anonymous"
//   stack-locked  | address of the owner's lock record       | 00 |   all zero: being inflated
//   inflated      | address of the monitor                   | 10 |
//   forwarded     | new address, during a collection         | 11 |
//
// That is HotSpot 8 and 17. In 25 there is no bias, and locking changes only the tag. With compact headers so does
// inflating, for the klass must stay where it is.
//
//   unlocked      | klass:22 | hash:31 | unused:4 | age:4 | self-forwarded:1 | 01 |   klass 0 unless compact
//   fast-locked   | the same                                                 | 00 |
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "vm/object/geometry.h"

namespace newvm {

struct Message;

// clang-format off
#define NEWVM_MARK_STATES(X) \
  X(kUnlocked, "unlocked") X(kBiasable, "biasable") X(kBiased, "biased") X(kStackLocked, "stack-locked") \
  X(kFastLocked, "fast-locked") X(kInflating, "inflating") X(kInflated, "inflated") X(kForwarded, "forwarded")
// clang-format on

enum class MarkState : uint8_t {
#define NEWVM_MARK_STATE(state, name) state,
  NEWVM_MARK_STATES(NEWVM_MARK_STATE)
#undef NEWVM_MARK_STATE
};

struct MarkWord {
  static constexpr uint64_t kLockMask = 3, kStackLocked = 0, kFastLocked = 0, kUnlocked = 1, kInflated = 2;
  static constexpr uint64_t kForwarded = 3, kSelfForwarded = 4;
  static constexpr uint64_t kBiasMask = 7, kBiased = 5;
  static constexpr int kAgeShift = 3, kEpochShift = 8, kThreadShift = 10, kKlassShift = 42;
  static constexpr int kHashBits = 31, kMaxAge = 15;
  static constexpr uint64_t kAgeMask = uint64_t{kMaxAge} << kAgeShift;
  static constexpr uint64_t kEpochMask = uint64_t{3} << kEpochShift;
  static constexpr uint64_t kThreadMask = ~uint64_t{0} << kThreadShift;
  static constexpr uint64_t kKlassMask = ~uint64_t{0} << kKlassShift;
  // Under compact headers klasses lie 1 KB apart, so that 22 bits reach them all.
  static constexpr int kKlassAlignmentBits = 10;

  static int hash_shift() { return hotspot.hash_shift; }
  static uint64_t hash_mask() { return ((uint64_t{1} << kHashBits) - 1) << hash_shift(); }
  static bool locks_displace() { return hotspot.locking == LockingMode::kStack; }
  // HotSpot's UseObjectMonitorTable: a monitor is found by the object's hash, and not through the mark.
  static bool has_monitor_table() { return geometry.compact_headers; }

  uint64_t bits;

  // These two name no klass. A new object's mark is its klass's prototype_header.
  static constexpr MarkWord prototype() { return {kUnlocked}; }
  static constexpr MarkWord biased_prototype() { return {kBiased}; }
  friend constexpr bool operator==(MarkWord, MarkWord) = default;

  [[nodiscard]] constexpr uint64_t tag() const { return bits & kLockMask; }
  [[nodiscard]] constexpr bool is_neutral() const { return (bits & kBiasMask) == kUnlocked; }
  [[nodiscard]] constexpr bool has_bias_pattern() const { return (bits & kBiasMask) == kBiased; }
  [[nodiscard]] bool is_inflating() const { return bits == 0 && locks_displace(); }
  [[nodiscard]] bool is_stack_locked() const { return tag() == kStackLocked && bits != 0 && locks_displace(); }
  [[nodiscard]] bool is_fast_locked() const { return tag() == kFastLocked && !locks_displace(); }
  [[nodiscard]] constexpr bool is_inflated() const { return tag() == kInflated; }
  [[nodiscard]] constexpr bool is_forwarded() const { return tag() == kForwarded; }
  [[nodiscard]] MarkState state() const;

  // A lock record and a monitor both start with the displaced mark, which holds the age and hash meanwhile.
  [[nodiscard]] bool is_displaced() const {
    return (bits & kUnlocked) == 0 && (is_inflated() ? !has_monitor_table() : locks_displace());
  }
  [[nodiscard]] MarkWord* displaced() const { return reinterpret_cast<MarkWord*>(pointer()); }
  [[nodiscard]] constexpr Address pointer() const { return bits & ~kLockMask; }

  [[nodiscard]] constexpr int age() const { return static_cast<int>((bits & kAgeMask) >> kAgeShift); }
  [[nodiscard]] int32_t hash() const { return static_cast<int32_t>((bits & hash_mask()) >> hash_shift()); }
  [[nodiscard]] constexpr int epoch() const { return static_cast<int>((bits & kEpochMask) >> kEpochShift); }
  [[nodiscard]] constexpr Address biased_thread() const { return bits & kThreadMask; }
  [[nodiscard]] constexpr Address klass() const { return bits >> kKlassShift << kKlassAlignmentBits; }

  [[nodiscard]] constexpr MarkWord with_tag(uint64_t tag) const { return with(kLockMask, tag); }
  [[nodiscard]] constexpr MarkWord with_age(uint64_t age) const { return with(kAgeMask, age << kAgeShift); }
  [[nodiscard]] MarkWord with_hash(uint64_t hash) const { return with(hash_mask(), hash << hash_shift()); }
  [[nodiscard]] constexpr MarkWord with_epoch(uint64_t epoch) const { return with(kEpochMask, epoch << kEpochShift); }
  [[nodiscard]] constexpr MarkWord with_thread(Address thread) const { return with(kThreadMask, thread); }
  [[nodiscard]] constexpr MarkWord with_klass(Address klass) const {
    return with(kKlassMask, klass >> kKlassAlignmentBits << kKlassShift);
  }

  // Such as "unlocked; hash 0x682a0b20; age 2": for the catalogue, and in English.
  [[nodiscard]] Message meaning() const;
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] constexpr MarkWord with(uint64_t mask, uint64_t value) const {
    return {(bits & ~mask) | (value & mask)};
  }
};

// The tables above, for the tools that draw a mark.
struct MarkField {
  // One of: klass, hash, thread, epoch, age, biased, self-forwarded, lock-record, monitor, forwardee, unused, tag.
  std::string_view name;
  int shift, width;

  [[nodiscard]] uint64_t of(MarkWord mark) const { return mark.bits >> shift & ((uint64_t{1} << width) - 1); }
};
std::string_view mark_state_name(MarkState state);
// The states that a mark can have in this run.
std::vector<MarkState> mark_states();
// From the highest bit down, all 64 of them.
std::vector<MarkField> mark_fields(MarkState state);

}  // namespace newvm
