// A Java thread, which is an operating-system thread. It is either running, and then must poll for safepoints and may
// touch objects, or inside a Blocked scope (safepoint.h), and then must not.
#pragma once

#include <atomic>
#include <string>

#include "vm/heap/tlab.h"
#include "vm/object/object.h"

namespace newvm {

class Local;
struct Frame;  // the interpreter's

// One for each time a thread has entered a lock and not left it, whatever the lock's state. Both tiers push them on
// the thread's lock stack, so deoptimisation never has to move one.
struct LockRecord {
  MarkWord displaced;  // the object's own mark if the object points here; 0 for a re-entry; else unused
  Object* object;      // null for a hole, left by unlocking out of order; the top record is never one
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

  // Roots.
  Object* exception = nullptr;  // the one being thrown
  Object* java_thread = nullptr;
  Local* locals = nullptr;

  // The Engine's.
  Frame* top_frame = nullptr;
  Frame* frame_base = nullptr;
  Slot* slot_base = nullptr;
  Slot* overflow_arguments = nullptr;  // those of a compiled call that find no register

  // Thread.getName(), in standard UTF-8, without touching the heap.
  [[nodiscard]] std::string name() const;

 private:
  static inline thread_local Thread* current_ = nullptr;
};

}  // namespace newvm
