// A thread's own side of a safepoint: while it waits for anything, it lets the world be stopped without it. The whole
// protocol is in one word of each thread, Thread::state:
//
//   0                                        running
//   kStopRequested                           running, and will stop at its next poll; the requester waits for that
//   kBlocked                                 waiting for something else, and free to go on
//   kBlocked | kStopRequested                stopped
//   kBlocked | kStopRequested | kWantsToRun  stopped, and waiting for the world to start
#pragma once

#include <mutex>

#include "vm/threads/thread.h"

namespace newvm {

// Around anything that may wait: the thread counts as stopped, so it must not touch an object. Objects may move.
class Blocked {
 public:
  explicit Blocked(Thread& thread);
  ~Blocked();
  Blocked(const Blocked&) = delete;
  Blocked& operator=(const Blocked&) = delete;

 private:
  Thread& thread_;
};

// Takes a mutex whose holder may reach a safepoint. Objects may move.
[[nodiscard]] std::unique_lock<std::mutex> lock_blocking(Thread& thread, std::mutex& mutex);

}  // namespace newvm
