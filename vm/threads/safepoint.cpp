#include "vm/threads/safepoint.h"

#include "vm/threads/lock_hooks.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

thread_local bool has_stopped_the_world = false;

void make_limits_impossible(Thread& thread) {
  thread.slot_limit = 0;
  thread.native_limit = ~Address{0};
}

void restore_limits(Thread& thread) {
  thread.slot_limit = thread.real_slot_limit;
  thread.native_limit = thread.real_native_limit;
}

void request_stop(Thread& thread) {
  thread.state |= Thread::kStopRequested;
  make_limits_impossible(thread);
}

void await_stop(Thread& thread) {
  while (thread.state == Thread::kStopRequested) futex_wait(thread.state, Thread::kStopRequested);
}

// A thread that wants to run is made running here, not when it wakes. So it gets at least as far as its next poll,
// however soon the world is stopped again.
void resume(Thread& thread) {
  restore_limits(thread);
  uint32_t stopped = Thread::kBlocked | Thread::kStopRequested;
  if (thread.state.compare_exchange_strong(stopped, Thread::kBlocked)) return;
  thread.state = 0;
  futex_wake_all(thread.state);
}

class StoppedWorld {
 public:
  explicit StoppedWorld(Thread& thread) : thread_(thread), list_(threads::lock_list(thread)) {
    for_each_other(request_stop);
    for_each_other(await_stop);
    has_stopped_the_world = true;
  }
  ~StoppedWorld() {
    has_stopped_the_world = false;
    for_each_other(resume);
  }
  StoppedWorld(const StoppedWorld&) = delete;
  StoppedWorld& operator=(const StoppedWorld&) = delete;

 private:
  void for_each_other(void (*action)(Thread&)) {
    threads::for_each([&](Thread& other) {
      if (&other != &thread_) action(other);
    });
  }

  Thread& thread_;
  std::unique_lock<std::mutex> list_;
};

}  // namespace

void poll_safepoint(Thread& thread) {
  if ((thread.state & Thread::kStopRequested) != 0) const Blocked stop_here(thread);
}

void stop_the_world(Thread& thread, FunctionRef<void()> operation) {
  if (has_stopped_the_world) return operation();
  const StoppedWorld stopped(thread);
  synchronizer::deflate_idle_monitors();
  operation();
}

void set_stack_limits(Thread& thread, Address slot_limit, Address native_limit) {
  thread.real_slot_limit = slot_limit;
  thread.real_native_limit = native_limit;
  restore_limits(thread);
  if ((thread.state & Thread::kStopRequested) != 0) make_limits_impossible(thread);
}

}  // namespace newvm
