#include "vm/threads/parker.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <ctime>

namespace newvm {
namespace {

constexpr int64_t kNanosPerMilli = 1'000'000;
constexpr int64_t kNanosPerSecond = 1'000'000'000;

}  // namespace

Deadline deadline_after_nanos(int64_t nanos) {
  const Deadline now = Deadline::clock::now();
  const std::chrono::nanoseconds wait(nanos);
  return wait >= kForever - now ? kForever : now + wait;
}

Deadline deadline_after_millis(int64_t millis) {
  return millis > INT64_MAX / kNanosPerMilli ? kForever : deadline_after_nanos(millis * kNanosPerMilli);
}

void futex_wait(std::atomic<uint32_t>& word, uint32_t expected, Deadline deadline) {
  // The "bitset" form takes a time on the monotonic clock, which is steady_clock's.
  const int64_t nanos = deadline.time_since_epoch().count();
  const timespec time{nanos / kNanosPerSecond, nanos % kNanosPerSecond};
  syscall(SYS_futex, &word, FUTEX_WAIT_BITSET_PRIVATE, expected, deadline == kForever ? nullptr : &time, nullptr,
          FUTEX_BITSET_MATCH_ANY);
}

void futex_wake_all(std::atomic<uint32_t>& word) { syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, INT32_MAX); }

void Parker::park(Deadline deadline) {
  uint32_t empty = kEmpty;
  if (state_.compare_exchange_strong(empty, kParked)) {
    while (state_ == kParked && !has_passed(deadline)) futex_wait(state_, kParked, deadline);
  }
  try_take_permit();
}

}  // namespace newvm
