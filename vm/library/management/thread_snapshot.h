// What each thread is doing, holding and waiting for, as thread dumps and ThreadMXBean report it.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "vm/threads/engine.h"
#include "vm/threads/roots.h"

namespace newvm::management {

// Thread.getId(), of a thread that is alive; else 0. The world is stopped, or the list locked.
int64_t java_id_of(const Thread& thread);
// Of the calling thread, or of any while the list is locked. -1 if the system does not say.
int64_t cpu_nanos_of(const Thread& thread, bool user_only = false);
// Newest first, without hidden ones. The world is stopped.
std::vector<StackFrame> shown_frames(Thread& thread);

struct ThreadSnapshot {
  struct HeldLock {
    Handle object;
    int depth;  // of the frame that took it; -1 if the VM did
  };

  Handle java_thread;
  std::string name;
  int64_t id = 0;
  ThreadStatus status = ThreadStatus::kRunnable;
  bool is_daemon = false;
  int priority = 0, system_id = 0;
  Address address = 0;
  int64_t cpu_nanos = 0;
  double elapsed_seconds = 0;
  int64_t blocked_count = 0, blocked_millis = 0, waited_count = 0, waited_millis = 0;

  std::vector<StackFrame> frames;
  std::vector<HeldLock> locks;            // newest first, with one that it waits in
  std::vector<Handle> synchronizers;      // of java.util.concurrent, that it owns; only if they were asked for
  std::optional<Handle> awaited;          // the object of a monitor, or what it is parked for
  Address monitor = 0;                    // 0 if it is parked
  const ThreadSnapshot* owner = nullptr;  // of what it awaits

  // A thread in wait() keeps its records of that lock, but not the lock.
  [[nodiscard]] bool has_let_go(const HeldLock& lock) const {
    return monitor != 0 && awaited->get() == lock.object.get();
  }
};

// All living threads at one moment. It keeps their objects as Locals do, so it must be in scope as a Local is.
class ThreadSnapshots {
 public:
  // Finding synchronizers takes a walk of the heap.
  ThreadSnapshots(Thread& thread, bool with_synchronizers);
  ~ThreadSnapshots();
  ThreadSnapshots(const ThreadSnapshots&) = delete;
  ThreadSnapshots& operator=(const ThreadSnapshots&) = delete;

  [[nodiscard]] const std::deque<ThreadSnapshot>& all() const { return all_; }
  // Null unless that thread is alive.
  [[nodiscard]] const ThreadSnapshot* with_java_thread(const Object* java_thread) const;
  // Each is a cycle of threads that wait for one another, in that order.
  [[nodiscard]] std::vector<std::vector<const ThreadSnapshot*>> deadlocks(bool monitors_only) const;

 private:
  Handle keep(Object* object) { return roots_.emplace_back(thread_, object); }
  void add(Thread& other);
  void add_locks(Thread& other, ThreadSnapshot& snapshot);
  void find_owners();
  void find_synchronizers();

  Thread& thread_;
  std::deque<Local> roots_;
  std::deque<ThreadSnapshot> all_;
};

}  // namespace newvm::management
