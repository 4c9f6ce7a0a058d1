// How a thread sleeps until another wakes it. Everything that waits in the VM's locks and safepoints is built on this.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace newvm {

using Deadline = std::chrono::steady_clock::time_point;
constexpr Deadline kForever = Deadline::max();

// kForever where the sum would overflow.
Deadline deadline_after_nanos(int64_t nanos);
Deadline deadline_after_millis(int64_t millis);
inline bool has_passed(Deadline deadline) { return Deadline::clock::now() >= deadline; }

// Linux's futex: sleeps unless `word` has changed from `expected`, and may return for no reason.
void futex_wait(std::atomic<uint32_t>& word, uint32_t expected, Deadline deadline = kForever);
// It does not touch `word`, so the sleeper is free to have destroyed it.
void futex_wake_all(std::atomic<uint32_t>& word);

// One permit, for one thread to wait for. An unpark that comes early is not lost.
class Parker {
 public:
  // Takes the permit, waiting for it until the deadline.
  void park(Deadline deadline = kForever);
  bool try_take_permit() { return state_.exchange(kEmpty) == kPermit; }
  void unpark() {
    if (state_.exchange(kPermit) == kParked) futex_wake_all(state_);
  }

 private:
  static constexpr uint32_t kEmpty = 0, kPermit = 1, kParked = 2;
  std::atomic<uint32_t> state_{kEmpty};
};

}  // namespace newvm
