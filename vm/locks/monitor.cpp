#include "vm/locks/monitor.h"

#include <fmt/format.h>

#include <memory>
#include <thread>
#include <utility>

#include "vm/base/flags.h"
#include "vm/locks/mark_change.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

std::mutex all_mutex;  // not needed while the world is stopped
std::vector<std::unique_ptr<Monitor>> all;

// 8 deflates at every safepoint. 17 does so every 250 ms while over 90% of 1024 monitors a thread are in use, and
// otherwise once a minute.
bool is_deflation_due() {
  if (hotspot.deflates_at_every_safepoint) return true;
  using namespace std::chrono_literals;
  static Deadline last = Deadline::clock::now();
  size_t ceiling = 0;
  threads::for_each([&](Thread&) { ceiling += 1024; });
  if (!has_passed(last + (all.size() * 100 > ceiling * 90 ? 250ms : 60000ms))) return false;
  last = Deadline::clock::now();
  return true;
}

}  // namespace

Monitor& Monitor::inflate(Object* object, std::string_view reason) {
  const auto inflating = [&] { return fmt::format("inflating: {}", reason); };
  const auto inflated = [&] { return fmt::format("inflated: {}", reason); };
  for (;;) {
    MarkWord mark = object->mark();
    if (mark.is_inflated()) return *reinterpret_cast<Monitor*>(mark.pointer());
    if (mark.is_inflating()) {
      std::this_thread::yield();
      continue;
    }

    auto monitor = std::make_unique<Monitor>();
    monitor->object_ = object;
    monitor->displaced_ = mark;
    if (mark.is_stack_locked()) {
      // A mark of 0 keeps the owner from unlocking, so its record stays put while the displaced mark is copied.
      if (!change_mark(object, mark, {0}, inflating)) continue;
      monitor->displaced_ = *mark.displaced();
      monitor->owner_ = mark.pointer() | kLockRecordTag;
      mark = {0};
    }
    if (!change_mark(object, mark, {reinterpret_cast<Address>(monitor.get()) | MarkWord::kInflated}, inflated))
      continue;
    const std::lock_guard lock(all_mutex);
    return *all.emplace_back(std::move(monitor));
  }
}

void Monitor::deflate_idle() {
  const bool due = is_deflation_due();
  std::erase_if(all, [due](const std::unique_ptr<Monitor>& monitor) {
    Object* object = monitor->object_;
    if (object == nullptr) return true;
    return due && monitor->is_idle() &&
           change_mark(object, object->mark(), monitor->displaced_, "deflated: the monitor was idle at a safepoint");
  });
}

void Monitor::visit_objects(RootVisitor visit) {
  for (const auto& monitor : all) visit(&monitor->object_);
}

bool Monitor::try_lock(Thread& thread) {
  Address nobody = 0;
  return owner_ == 0 && owner_.compare_exchange_strong(nobody, thread.address());
}

// Another thread can only tell which record held the stack lock. The owner puts its name in when it next comes by.
bool Monitor::is_owned_by(Thread& thread) {
  const Address owner = owner_;
  if (owner == thread.address()) return true;
  if ((owner & kLockRecordTag) == 0 || !thread.owns_lock_record(owner - kLockRecordTag)) return false;
  owner_ = thread.address();
  return true;
}

// Parking and waking cost microseconds, and most locks are held for less.
bool Monitor::spin(Thread& thread) {
  static const bool kHasOtherCpus = std::thread::hardware_concurrency() > 1;
  if (!kHasOtherCpus) return false;
  const Address first_owner = owner_;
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
    const Address owner = owner_;
    if (owner == 0) continue;
    if (owner != first_owner || (thread.state & Thread::kStopRequested) != 0) return false;
    if ((owner & kLockRecordTag) == 0 && (reinterpret_cast<Thread*>(owner)->state & Thread::kBlocked) != 0)
      return false;
  }
  spin_.ran_out();
  return false;
}

// With mutex_ held.
void Monitor::enqueue(Thread& thread, std::vector<Thread*>& queue) {
  queue.push_back(&thread);
  ++queued_;
  thread.set_status(ThreadStatus::kBlockedOnMonitor);
}

// For a thread that is in one of the two queues.
void Monitor::park_until_owner(Thread& thread) {
  const auto stop_being_successor = [&] {
    Thread* self = &thread;
    successor_.compare_exchange_strong(self, nullptr);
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
  --queued_;
  stop_being_successor();
  thread.set_status(ThreadStatus::kRunnable);
}

void Monitor::enter(Thread& thread) {
  if (try_lock(thread)) return;
  if (is_owned_by(thread)) {
    ++recursions_;
    return;
  }
  if (spin(thread)) return;
  ++users_;
  {
    const std::lock_guard lock(mutex_);
    enqueue(thread, arrivals_);
  }
  park_until_owner(thread);
  --users_;
}

void Monitor::exit() {
  if (recursions_ > 0) {
    --recursions_;
  } else {
    release();
  }
}

void Monitor::release() {
  owner_ = 0;
  if (queued_ == 0 || successor_ != nullptr) return;
  std::unique_lock lock(mutex_);
  if (entry_list_.empty()) entry_list_.swap(arrivals_);
  if (entry_list_.empty()) return;
  Thread* next = successor_ = entry_list_.back();
  lock.unlock();
  next->wakeup.unpark();
}

bool Monitor::wait(Thread& thread, Deadline deadline) {
  ++users_;
  thread.notified = false;
  thread.set_status(deadline == kForever ? ThreadStatus::kWaiting : ThreadStatus::kWaitingTimed);
  std::unique_lock lock(mutex_);
  wait_set_.push_back(&thread);
  lock.unlock();
  const int64_t recursions = std::exchange(recursions_, 0);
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
  recursions_ = recursions;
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

int32_t Monitor::hash(Thread& thread) {
  const std::atomic_ref<uint64_t> displaced(displaced_.bits);
  MarkWord mark{displaced};
  if (mark.hash() == 0) displaced.compare_exchange_strong(mark.bits, mark.with_hash(thread.next_hash()).bits);
  return MarkWord{displaced}.hash();
}

}  // namespace newvm
