// A Java thread, which is an operating-system thread. It is either running, and then must poll for safepoints and may
// touch objects, or inside a Blocked scope (safepoint.h), and then must not.
#pragma once

#include <array>
#include <atomic>
#include <span>
#include <string>
#include <string_view>

#include "vm/heap/tlab.h"
#include "vm/object/object.h"
#include "vm/threads/parker.h"

namespace newvm {

class Local;
class Monitor;
struct Frame;  // the interpreter's

// One for each time a thread has entered a lock and not left it, whatever the lock's state. HotSpot keeps them
// in frames. Here both tiers push them on a stack of their own, so deoptimisation never has to move one.
struct LockRecord {
  MarkWord displaced;  // the object's own mark if the object points here; see vm/locks/uncontended.h
  Object* object;      // null for a hole, left by unlocking out of order; the top record is never one
};

// Beyond Thread::lock_limit, for making the StackOverflowError.
constexpr int kSpareLockRecords = 256;

// Of HotSpot 25's lock stack.
constexpr int kLockStackCapacity = 8;

// The values of java.lang.Thread.threadStatus, from which getState() answers.
enum class ThreadStatus : int32_t {
  kTerminated = 0x2,
  kRunnable = 0x5,
  kSleeping = 0xe1,
  kWaiting = 0x191,
  kWaitingTimed = 0x1a1,
  kParked = 0x291,
  kParkedTimed = 0x2a1,
  kBlockedOnMonitor = 0x401,
};

// Where java.lang.Thread has the fields that the VM shares with it. Set when the main thread is bound.
struct JavaThreadOffsets {
  int eetop;  // the Thread*, while it is alive
  int interrupted, name;
  int holder;                      // 0 in a library that has no Thread.FieldHolder
  int status, daemon, stack_size;  // in field_holder()
};
inline JavaThreadOffsets java_thread_offsets;

// The object that has a java.lang.Thread's status, group, priority, daemon and stackSize: in Java 17, itself.
inline Object* field_holder(Object* java_thread) {
  return java_thread_offsets.holder == 0 ? java_thread : java_thread->reference_at(java_thread_offsets.holder);
}

// How often, and for how long, a thread has been held up in one way.
struct Stalls {
  // Times are kept only while ThreadMXBean asks for them.
  static inline std::atomic<bool> timed{false};

  std::atomic<int64_t> count{0};
  std::atomic<int64_t> nanos{0};
  std::atomic<int64_t> since{0};  // when the present one began, if it is timed

  void begin();
  void end();
  [[nodiscard]] int64_t millis() const;
};

// Aligned so that its address fits in a biased mark word.
class alignas(1 << MarkWord::kThreadShift) Thread {
 public:
  static Thread& current() { return *current_; }

  Tlab tlab;

  // Each tier compares its stack pointer with its limit at calls and in loops. A safepoint is asked for by making
  // both limits impossible, so one comparison finds both an overflow and a request.
  std::atomic<Address> slot_limit{0};    // interpreter slots grow up to this; 0 asks for a safepoint
  std::atomic<Address> native_limit{0};  // the native stack grows down to this; all ones asks for a safepoint
  Address real_slot_limit = 0;           // set by the Engine
  Address real_native_limit = 0;         // with room below it to build and throw a StackOverflowError

  LockRecord* lock_top = nullptr;  // the next free record
  LockRecord* lock_limit = nullptr;
  LockRecord* lock_base = nullptr;
  int64_t lock_stack_size = 0;        // how many of the records are of fast locks
  Monitor* cached_monitor = nullptr;  // the last one found in the monitor table

  // Roots.
  Object* exception = nullptr;  // the one being thrown
  Object* java_thread = nullptr;
  Object* scoped_value_cache = nullptr;
  Local* locals = nullptr;

  // The Engine's.
  Frame* top_frame = nullptr;
  Frame* frame_base = nullptr;
  Slot* slot_base = nullptr;
  Slot* overflow_arguments = nullptr;  // those of a compiled call that find no register

  // The bits of `state`, which only safepoint.cpp changes.
  static constexpr uint32_t kBlocked = 1, kStopRequested = 2, kWantsToRun = 4;
  std::atomic<uint32_t> state{0};

  Parker permit;  // LockSupport's
  Parker wakeup;  // for monitors and sleep, which check why they were woken
  std::atomic<bool> notified{false};

  // For thread dumps and ThreadMXBean.
  Monitor* awaited_monitor = nullptr;  // the one that it is entering or waiting in
  Stalls blocks, waits;
  int system_id = 0;  // Linux's
  int cpu_clock = 0;  // for clock_gettime
  Deadline started;

  // A Thread outlives its operating-system thread, because biased marks go on naming it. After many more threads have
  // ended it is used again, and then, as on HotSpot, the new thread inherits those biases.
  static Thread& create();
  void retire();
  [[nodiscard]] bool has_ended() const { return ended_; }
  void make_current() { current_ = this; }
  // The one behind a java.lang.Thread; null unless that is alive.
  static Thread* of(const Object* java_thread);

  [[nodiscard]] Address address() const { return reinterpret_cast<Address>(this); }
  [[nodiscard]] std::span<LockRecord> lock_records() const { return {lock_base, lock_top}; }
  [[nodiscard]] int64_t times_held(const Object* object) const;
  [[nodiscard]] bool owns_lock_record(Address record) const {
    return record >= reinterpret_cast<Address>(lock_base) && record < reinterpret_cast<Address>(lock_top);
  }

  // The last that was set.
  [[nodiscard]] ThreadStatus status() const { return status_; }

  // Thread.getName(), in standard UTF-8, without touching the heap.
  [[nodiscard]] std::string name() const;
  void set_name(std::string name);

  // These touch the java.lang.Thread, so the caller must be running. Without one there is nothing to set or find.
  void set_status(ThreadStatus status);
  [[nodiscard]] bool is_interrupted() const;
  // Whether it was, and clears the flag.
  [[nodiscard]] bool take_interrupt() const;

  // The next identity hash: 31 bits, never 0.
  int32_t next_hash();

 private:
  Thread();

  static inline thread_local Thread* current_ = nullptr;

  std::string name_ = "VM Thread";
  std::atomic<ThreadStatus> status_{ThreadStatus::kRunnable};
  std::atomic<bool> ended_{false};
  std::array<uint32_t, 4> hash_state_;
};

}  // namespace newvm
