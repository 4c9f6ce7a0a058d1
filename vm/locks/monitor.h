// The inflated lock, HotSpot's ObjectMonitor. A mark word has room for one owner; once threads must queue or wait, or a
// hash must be stored while the mark is displaced, the object gets one of these, and its mark the tag 10.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <vector>

#include "vm/threads/thread.h"

namespace newvm {

// HotSpot 25's lightweight locking (lightweight_locking.h), in place of stack locks.
inline bool uses_fast_locks() { return !MarkWord::locks_displace(); }
// A compact header cannot give way to a monitor's address, so monitors are found through monitor_table.h.
inline bool uses_monitor_table() { return MarkWord::has_monitor_table(); }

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
  MarkWord displaced_;  // first, as in a lock record; with the monitor table only its hash is used

 public:
  // The owner of a lock that a rival has inflated: a mark does not say who holds it. Until the holder next comes by and
  // puts its name in, there is only this bit, and for a stack lock the address of its record.
  static constexpr Address kAnonymous = 1;

  Monitor(Object* object, MarkWord displaced, Address owner) : displaced_(displaced), object(object), owner(owner) {}

  // From an address with the tag 10, and back.
  static Monitor* at(MarkWord tagged) { return reinterpret_cast<Monitor*>(tagged.pointer()); }
  [[nodiscard]] MarkWord tagged() const { return {reinterpret_cast<Address>(this) | MarkWord::kInflated}; }

  // These never block. False if they have done nothing.
  bool try_enter(Thread& thread) {
    if (owner.load(std::memory_order_relaxed) != thread.address()) return try_lock(thread);
    ++recursions;
    return true;
  }
  bool try_exit(Thread& thread) {
    if (recursions > 0) {
      --recursions;
      return true;
    }
    owner = 0;
    // If another thread has the lock by now, waking the next is its duty.
    return queued == 0 || successor != nullptr || !try_lock(thread);
  }

  // May block and so collect.
  void enter(Thread& thread);
  // The thread owns the monitor, for all of these.
  void exit();
  // Until notified, interrupted or out of time. False if it was not notified.
  bool wait(Thread& thread, Deadline deadline);
  void notify(bool all_waiters);

  [[nodiscard]] MarkWord displaced_mark() { return {std::atomic_ref(displaced_.bits).load()}; }
  // Puts a hash into the displaced mark, unless it has one. True if it did.
  bool install_hash(Thread& thread);

  struct Queues {
    int entering, waiting;
  };
  Queues queues();
  [[nodiscard]] bool has_users() const { return users_ != 0; }
  [[nodiscard]] bool is_idle() const { return owner == 0 && !has_users(); }

  // What compiled code reads too.
  Object* object;  // weak
  std::atomic<Address> owner;
  int64_t recursions = 0;
  std::atomic<int> queued{0};               // in arrivals_ and entry_list_
  std::atomic<Thread*> successor{nullptr};  // has been woken and is about to try, so no other need be

 private:
  bool try_lock(Thread& thread) {
    Address nobody = 0;
    return owner == 0 && owner.compare_exchange_strong(nobody, thread.address());
  }
  bool spin(Thread& thread);
  void release();
  void enqueue(Thread& thread, std::vector<Thread*>& queue);
  void park_until_owner(Thread& thread);

  std::atomic<int> users_{0};  // threads that are entering or waiting: it must not be deflated under them
  AdaptiveSpin spin_;

  // HotSpot's order, which is not fair: threads gather in `arrivals_`, and once `entry_list_` is used up it takes them
  // all, to wake the last arrival first. Whoever is woken must still compete with threads that never queued.
  std::mutex mutex_;
  std::vector<Thread*> arrivals_;
  std::vector<Thread*> entry_list_;
  std::vector<Thread*> wait_set_;  // oldest first
};

}  // namespace newvm
