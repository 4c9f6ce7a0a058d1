// Stopping the world. No signal is sent and no thread is suspended: each stops itself, at a place where all its
// references can be found.
#pragma once

#include <mutex>

#include "vm/base/function_ref.h"
#include "vm/threads/thread.h"

namespace newvm {

// Stops here if another thread wants the world stopped. Objects may move.
void poll_safepoint(Thread& thread);

// Runs `operation` on this thread while every other is stopped or blocked. It may be nested.
void stop_the_world(Thread& thread, FunctionRef<void()> operation);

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

// Moves both real stack limits, keeping any request for a safepoint. Only the thread itself calls it.
void set_stack_limits(Thread& thread, Address slot_limit, Address native_limit);

}  // namespace newvm
