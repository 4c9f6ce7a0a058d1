#include "vm/locks/lightweight_locking.h"

#include <thread>

#include "vm/locks/deflation.h"
#include "vm/locks/lock_report.h"
#include "vm/locks/monitor_table.h"

namespace newvm::lightweight_locking {
namespace {

// HotSpot's LightweightFastLockingSpins.
constexpr int kSpinRounds = 13;

// A view of the thread's lock stack, newest entry first.
class LockStack {
 public:
  explicit LockStack(const Thread& thread) : size_(thread.lock_stack_size) {
    LockRecord* record = thread.lock_top;
    for (size_t found = 0; found < size_;) {
      --record;
      if (record->object != nullptr && !record->displaced.is_inflated()) entries_.at(found++) = record;
    }
  }

  [[nodiscard]] std::span<LockRecord* const> entries() const { return {entries_.data(), size_}; }
  [[nodiscard]] bool is_full() const { return size_ == kLockStackCapacity; }
  [[nodiscard]] bool has_on_top(const Object* object) const { return size_ != 0 && entries_[0]->object == object; }
  [[nodiscard]] bool contains(const Object* object) const {
    return std::ranges::any_of(entries(), [object](const LockRecord* entry) { return entry->object == object; });
  }

 private:
  std::array<LockRecord*, kLockStackCapacity> entries_{};
  size_t size_;
};

// Moves the object's entries, if this thread has any, from the lock stack into the monitor's count.
void claim(Thread& thread, Monitor& monitor) {
  const LockStack stack(thread);
  if (!stack.contains(monitor.object)) return;
  monitor.owner = thread.address();
  monitor.recursions = -1;
  for (LockRecord* entry : stack.entries()) {
    if (entry->object != monitor.object) continue;
    entry->displaced = monitor.tagged();
    ++monitor.recursions;
    --thread.lock_stack_size;
  }
}

Address first_owner(MarkWord mark) { return mark.is_neutral() ? 0 : Monitor::kAnonymous; }

Monitor& inflate_in_mark(Object* object, FunctionRef<Message()> cause) {
  for (;;) {
    const MarkWord mark = object->mark();
    if (mark.is_inflated()) return *Monitor::at(mark);
    auto monitor = std::make_unique<Monitor>(object, mark.with_tag(MarkWord::kUnlocked), first_owner(mark));
    if (change_mark(object, mark, monitor->tagged(), cause)) return deflation::adopt(std::move(monitor));
  }
}

int32_t hash_in_mark(Thread& thread, Object* object, const char* cause) {
  for (;;) {
    const MarkWord mark = object->mark();
    if (mark.is_inflated() && !uses_monitor_table()) return 0;
    if (mark.hash() != 0) return mark.hash();
    change_mark(object, mark, mark.with_hash(thread.next_hash()), cause);
  }
}

// The thread whose monitor gets into the table sets the tag, and the others wait for that.
Monitor& inflate_in_table(Thread& thread, Object* object, FunctionRef<Message()> cause) {
  const int32_t hash = hash_in_mark(thread, object, "locks:hashed-for-table");
  if (!object->mark().is_inflated()) {
    auto monitor = std::make_unique<Monitor>(object, MarkWord::prototype().with_hash(hash), 0);
    if (&monitor_table::add(*monitor, hash) == monitor.get()) {
      for (MarkWord mark = object->mark();; mark = object->mark()) {
        monitor->owner = first_owner(mark);
        if (change_mark(object, mark, mark.with_tag(MarkWord::kInflated), cause)) break;
      }
      return deflation::adopt(std::move(monitor));
    }
    while (!object->mark().is_inflated()) std::this_thread::yield();
  }
  return *monitor_table::find(object, hash);
}

// Entries that rivals have inflated go first, then the oldest.
void make_room(Thread& thread) {
  const LockStack stack(thread);
  for (const LockRecord* entry : stack.entries()) {
    if (entry->object->mark().is_inflated()) inflate(thread, entry->object, "locks:contended");
  }
  if (thread.lock_stack_size == kLockStackCapacity)
    inflate(thread, stack.entries().back()->object, "locks:oldest-entry");
}

// Inflating through the table is dear, so only then does a rival first wait a little, twice as long each round.
void spin_for_fast_lock(const Thread& thread, const Object* object) {
  for (int round = 0; round < kSpinRounds && (thread.state & Thread::kStopRequested) == 0; ++round) {
    for (int pause = 0; pause < 1 << round; ++pause) {
      if (!object->mark().is_fast_locked()) return;
      __builtin_ia32_pause();
    }
  }
}

}  // namespace

Monitor* enter(Thread& thread, Object* object, LockRecord& record) {
  const LockStack stack(thread);
  if (stack.has_on_top(object) && !stack.is_full() && !object->mark().is_inflated()) {
    record.displaced = {0};
    report_unwritten(object, LockAction::kLock, "locks:fast-reentered");
    ++thread.lock_stack_size;
    return nullptr;
  }
  if (stack.contains(object)) {
    return &inflate(thread, object,
                    stack.has_on_top(object) ? "locks:reentered-when-full" : "locks:reentered-below-top");
  }
  if (uses_monitor_table()) spin_for_fast_lock(thread, object);
  for (MarkWord mark = object->mark(); mark.is_neutral(); mark = object->mark()) {
    if (thread.lock_stack_size == kLockStackCapacity) make_room(thread);
    record.displaced = mark;
    if (change_mark(object, mark, mark.with_tag(MarkWord::kFastLocked), "locks:fast-locked", LockAction::kLock)) {
      ++thread.lock_stack_size;
      return nullptr;
    }
  }
  return &inflate(thread, object, "locks:contended");
}

Monitor* exit(Thread& thread, Object* object, LockRecord& record) {
  // The swap fails if another thread has just hashed the object, or inflated it.
  for (MarkWord mark = object->mark(); !mark.is_inflated(); mark = object->mark()) {
    if (record.displaced.bits == 0) {
      report_unwritten(object, LockAction::kUnlock, "locks:fast-still-held");
    } else if (!change_mark(object, mark, mark.with_tag(MarkWord::kUnlocked), "locks:fast-unlocked",
                            LockAction::kUnlock)) {
      continue;
    }
    --thread.lock_stack_size;
    return nullptr;
  }
  return &inflate(thread, object, "locks:contended");
}

Monitor& inflate(Thread& thread, Object* object, std::string_view reason) {
  const auto cause = [&] { return Message("locks:inflated", {{"reason", Message(reason)}}); };
  Monitor& monitor = uses_monitor_table() ? inflate_in_table(thread, object, cause) : inflate_in_mark(object, cause);
  if (uses_monitor_table()) thread.cached_monitor = &monitor;
  claim(thread, monitor);
  return monitor;
}

int32_t hash(Thread& thread, Object* object) { return hash_in_mark(thread, object, "locks:hashed"); }

}  // namespace newvm::lightweight_locking
