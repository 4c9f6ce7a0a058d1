#include "vm/locks/monitor.h"

#include <thread>
#include <utility>

#include "vm/threads/safepoint.h"

namespace newvm {

// Parking and waking cost microseconds, and most locks are held for less.
bool Monitor::spin(Thread& thread) {
  static const bool kHasOtherCpus = std::thread::hardware_concurrency() > 1;
  if (!kHasOtherCpus) return false;
  const Address first_owner = owner;
  const int rounds = AdaptiveSpin::kQuickTries + spin_.rounds();
  for (int round = 0; round < rounds; ++round) {
    if (try_lock(thread)) {
      spin_.succeeded();
      return true;
    }
    if (round < AdaptiveSpin::kQuickTries) {
      __builtin_ia32_pause();
      continue;
    }
    // Giving up for these reasons says nothing about how long the lock is held.
    const Address now = owner;
    if (now == 0) continue;
    if (now != first_owner || (thread.state & Thread::kStopRequested) != 0) return false;
    if ((now & kAnonymous) == 0 && (reinterpret_cast<Thread*>(now)->state & Thread::kBlocked) != 0) return false;
  }
  spin_.ran_out();
  return false;
}

// With mutex_ held.
void Monitor::enqueue(Thread& thread, std::vector<Thread*>& queue) {
  queue.push_back(&thread);
  ++queued;
  thread.set_status(ThreadStatus::kBlockedOnMonitor);
}

// For a thread that is in one of the two queues.
void Monitor::park_until_owner(Thread& thread) {
  const auto stop_being_successor = [&] {
    Thread* self = &thread;
    successor.compare_exchange_strong(self, nullptr);
  };
  // It resigns before each try: so an owner that leaves without waking anyone is sure to be followed by that try.
  for (stop_being_successor(); !try_lock(thread); stop_being_successor()) {
    {
      const Blocked blocked(thread);
      thread.wakeup.park();
    }
    if (spin(thread)) break;
  }
  const std::lock_guard lock(mutex_);
  if (std::erase(entry_list_, &thread) == 0) std::erase(arrivals_, &thread);
  --queued;
  stop_being_successor();
  thread.awaited_monitor = nullptr;
  thread.set_status(ThreadStatus::kRunnable);
}

void Monitor::enter(Thread& thread) {
  if (try_enter(thread) || spin(thread)) return;
  ++users_;
  thread.awaited_monitor = this;
  {
    const std::lock_guard lock(mutex_);
    enqueue(thread, arrivals_);
  }
  park_until_owner(thread);
  --users_;
}

void Monitor::exit() {
  if (recursions > 0) {
    --recursions;
  } else {
    release();
  }
}

void Monitor::release() {
  owner = 0;
  if (queued == 0 || successor != nullptr) return;
  std::unique_lock lock(mutex_);
  if (entry_list_.empty()) entry_list_.swap(arrivals_);
  if (entry_list_.empty()) return;
  Thread* next = successor = entry_list_.back();
  lock.unlock();
  next->wakeup.unpark();
}

bool Monitor::wait(Thread& thread, Deadline deadline) {
  ++users_;
  thread.awaited_monitor = this;
  thread.notified = false;
  thread.set_status(deadline == kForever ? ThreadStatus::kWaiting : ThreadStatus::kWaitingTimed);
  std::unique_lock lock(mutex_);
  wait_set_.push_back(&thread);
  lock.unlock();
  const int64_t held = std::exchange(recursions, 0);
  release();

  while (!thread.notified && !thread.is_interrupted() && !has_passed(deadline)) {
    const Blocked blocked(thread);
    thread.wakeup.park(deadline);
  }

  lock.lock();
  const bool notified = thread.notified;
  if (!notified) {
    std::erase(wait_set_, &thread);
    enqueue(thread, arrivals_);
  }
  lock.unlock();
  park_until_owner(thread);
  recursions = held;
  --users_;
  return notified;
}

// Nobody is woken, for the notifier still owns the monitor. The waiter moves to a queue, and its turn comes there.
void Monitor::notify(bool all_waiters) {
  const std::lock_guard lock(mutex_);
  const auto end = all_waiters || wait_set_.empty() ? wait_set_.end() : wait_set_.begin() + 1;
  std::for_each(wait_set_.begin(), end, [&](Thread* waiter) {
    enqueue(*waiter, entry_list_.empty() ? entry_list_ : arrivals_);
    waiter->notified = true;
  });
  wait_set_.erase(wait_set_.begin(), end);
}

bool Monitor::install_hash(Thread& thread) {
  MarkWord mark = displaced_mark();
  return mark.hash() == 0 &&
         std::atomic_ref(displaced_.bits).compare_exchange_strong(mark.bits, mark.with_hash(thread.next_hash()).bits);
}

Monitor::Queues Monitor::queues() {
  const std::lock_guard lock(mutex_);
  return {queued, static_cast<int>(wait_set_.size())};
}

}  // namespace newvm
