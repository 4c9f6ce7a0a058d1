#include "vm/locks/stack_locking.h"

#include <thread>

#include "vm/locks/deflation.h"
#include "vm/locks/lock_report.h"

namespace newvm::stack_locking {
namespace {

bool is_mine(const Thread& thread, MarkWord mark) {
  return mark.is_stack_locked() && thread.owns_lock_record(mark.pointer());
}

Monitor& find_or_make_monitor(Object* object, std::string_view reason) {
  const auto inflating = [&] { return Message("locks:inflating", {{"reason", Message(reason)}}); };
  const auto inflated = [&] { return Message("locks:inflated", {{"reason", Message(reason)}}); };
  for (;;) {
    const MarkWord mark = object->mark();
    if (mark.is_inflated()) return *Monitor::at(mark);
    if (mark.is_inflating()) {
      std::this_thread::yield();
    } else if (mark.is_neutral()) {
      auto monitor = std::make_unique<Monitor>(object, mark, 0);
      if (change_mark(object, mark, monitor->tagged(), inflated)) return deflation::adopt(std::move(monitor));
    } else if (change_mark(object, mark, {0}, inflating)) {
      // A mark of 0 keeps the owner from unlocking, so its record stays put while the displaced mark is copied.
      auto monitor = std::make_unique<Monitor>(object, *mark.displaced(), mark.pointer() | Monitor::kAnonymous);
      change_mark(object, {0}, monitor->tagged(), inflated);
      return deflation::adopt(std::move(monitor));
    }
  }
}

}  // namespace

Monitor* enter(Thread& thread, Object* object, LockRecord& record) {
  const MarkWord mark = object->mark();
  if (mark.is_neutral()) {
    record.displaced = mark;
    const MarkWord locked{reinterpret_cast<Address>(&record)};
    if (change_mark(object, mark, locked, "locks:stack-locked", LockAction::kLock)) return nullptr;
  } else if (is_mine(thread, mark)) {
    record.displaced = {0};
    report_unwritten(object, LockAction::kLock, "locks:stack-reentered");
    return nullptr;
  }
  // Nobody spins on a stack lock: the first sign of a rival inflates it.
  return &inflate(thread, object, "locks:contended");
}

Monitor* exit(Thread& thread, Object* object, LockRecord& record) {
  if (record.displaced.bits == 0) {
    report_unwritten(object, LockAction::kUnlock, "locks:stack-still-held");
    return nullptr;
  }
  const MarkWord locked{reinterpret_cast<Address>(&record)};
  if (change_mark(object, locked, record.displaced, "locks:stack-unlocked", LockAction::kUnlock)) return nullptr;
  // Another thread has inflated the lock or is doing so.
  return &inflate(thread, object, "locks:contended");
}

Monitor& inflate(Thread& thread, Object* object, std::string_view reason) {
  Monitor& monitor = find_or_make_monitor(object, reason);
  const Address owner = monitor.owner;
  if ((owner & Monitor::kAnonymous) != 0 && thread.owns_lock_record(owner - Monitor::kAnonymous)) {
    monitor.owner = thread.address();
  }
  return monitor;
}

int32_t hash(Thread& thread, Object* object) {
  const MarkWord mark = object->mark();
  if (mark.is_neutral()) {
    if (mark.hash() != 0) return mark.hash();
    const MarkWord hashed = mark.with_hash(thread.next_hash());
    if (change_mark(object, mark, hashed, "locks:hashed")) return hashed.hash();
  } else if (is_mine(thread, mark) && mark.displaced()->hash() != 0) {
    report_unwritten(object, LockAction::kHash, "locks:hash-from-record");
    return mark.displaced()->hash();
  }
  // A displaced mark in a lock record is never changed, for a rival may be copying it. One in a monitor may be.
  find_or_make_monitor(object, "locks:hash-while-locked");
  return 0;
}

}  // namespace newvm::stack_locking
