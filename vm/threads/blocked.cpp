#include "vm/threads/blocked.h"

namespace newvm {

Blocked::Blocked(Thread& thread) : thread_(thread) {
  if ((thread.state.fetch_or(Thread::kBlocked) & Thread::kStopRequested) != 0) futex_wake_all(thread.state);
}

Blocked::~Blocked() {
  constexpr uint32_t kWaiting = Thread::kBlocked | Thread::kStopRequested | Thread::kWantsToRun;
  uint32_t state = Thread::kBlocked;
  while (!thread_.state.compare_exchange_weak(state, state == Thread::kBlocked ? 0 : kWaiting)) continue;
  while (thread_.state == kWaiting) futex_wait(thread_.state, kWaiting);
}

std::unique_lock<std::mutex> lock_blocking(Thread& thread, std::mutex& mutex) {
  std::unique_lock lock(mutex, std::try_to_lock);
  if (!lock.owns_lock()) {
    const Blocked blocked(thread);
    lock.lock();
  }
  return lock;
}

}  // namespace newvm
