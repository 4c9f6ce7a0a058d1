// The inflated lock. A mark word has room for one owner; once threads must queue or wait, or a hash must be stored
// while the mark is displaced, the mark points to one of these instead.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <string_view>
#include <vector>

#include "vm/threads/thread.h"

namespace newvm {

// How long a thread spins for a monitor before it parks: longer after spinning has paid, shorter after it has not.
class AdaptiveSpin {
 public:
  static constexpr int kQuickTries = 11;

  [[nodiscard]] int rounds() const { return rounds_.load(std::memory_order_relaxed); }
  void succeeded() {
    if (rounds() < kLimit) rounds_.store(std::max(rounds(), 1000) + 100, std::memory_order_relaxed);
  }
  void ran_out() { rounds_.store(std::max(rounds() - 200, 0), std::memory_order_relaxed); }

 private:
  static constexpr int kLimit = 5000;
  std::atomic<int> rounds_{kLimit};
};

// A Monitor* is good until the thread that got it reaches a safepoint, and for as long as that thread owns it.
class Monitor {
 public:
  // The object's monitor, made now if need be. The object has no bias. `reason` is for the trace.
  static Monitor& inflate(Object* object, std::string_view reason);
  // At a safepoint: gives idle monitors' objects their marks back, when the chosen HotSpot would.
  static void deflate_idle();
  static void visit_objects(RootVisitor visit);

  // May block and so collect.
  void enter(Thread& thread);
  // The thread owns the monitor, for all of these.
  void exit();
  // Until notified, interrupted or out of time. False if it was not notified.
  bool wait(Thread& thread, Deadline deadline);
  void notify(bool all_waiters);

  // The object's hash, kept in the displaced mark; made now if need be.
  int32_t hash(Thread& thread);

 private:
  // In owner_, for a lock that was inflated under its owner: the rest is then the address of its lock record.
  static constexpr Address kLockRecordTag = 1;

  bool try_lock(Thread& thread);
  bool is_owned_by(Thread& thread);
  bool spin(Thread& thread);
  void release();
  void enqueue(Thread& thread, std::vector<Thread*>& queue);
  void park_until_owner(Thread& thread);
  [[nodiscard]] bool is_idle() const { return owner_ == 0 && users_ == 0; }

  MarkWord displaced_{};      // first, as in a lock record
  Object* object_ = nullptr;  // weak
  std::atomic<Address> owner_{0};
  int64_t recursions_ = 0;
  std::atomic<int> users_{0};  // threads that are entering or waiting: it must not be deflated under them
  AdaptiveSpin spin_;

  // HotSpot's order, which is not fair: threads gather in `arrivals_`, and once `entry_list_` is used up it takes them
  // all, to wake the last arrival first. Whoever is woken must still compete with threads that never queued.
  std::mutex mutex_;
  std::vector<Thread*> arrivals_;
  std::vector<Thread*> entry_list_;
  std::vector<Thread*> wait_set_;            // oldest first
  std::atomic<int> queued_{0};               // in the first two
  std::atomic<Thread*> successor_{nullptr};  // has been woken and is about to try, so no other need be
};

}  // namespace newvm
