#include "vm/locks/lock_report.h"

#include <fmt/format.h>

#include <mutex>
#include <unordered_map>

#include "vm/heap/traced_objects.h"
#include "vm/locks/monitor_table.h"
#include "vm/object/klass.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

struct Holder {
  const Thread* thread = nullptr;
  int64_t count = 0;
};

std::mutex order;
// By creation. Only a thread itself may read its lock records while it runs, so it leaves their number here for rivals.
std::unordered_map<int64_t, Holder> holders;

int64_t traced_creation(const Object* object) { return events::enabled() ? traced_objects::creation_of(object) : 0; }

Holder holder_after(LockAction action, const Object* object, int64_t creation) {
  const Thread& thread = Thread::current();
  Holder holder = holders[creation];
  if (action == LockAction::kLock) holder = {&thread, thread.times_held(object) + 1};
  if (action == LockAction::kUnlock) holder = {&thread, thread.times_held(object) - 1};
  if (action == LockAction::kWake) holder = {&thread, thread.times_held(object)};
  if (action == LockAction::kWait || holder.count == 0) {
    holders.erase(creation);
    return {};
  }
  return holders[creation] = holder;
}

std::string_view action_name(LockAction action) {
  switch (action) {
    case LockAction::kLock: return "lock";
    case LockAction::kUnlock: return "unlock";
    case LockAction::kWait: return "wait";
    case LockAction::kWake: return "wake";
    case LockAction::kNotify: return "notify";
    default: return "hash";
  }
}

// MarkWord::meaning knows a thread only by its address.
Message meaning_of(MarkWord mark) {
  if (mark.state() != MarkState::kBiased) return mark.meaning();
  return Message("locks:biased-mark", {{"owner", bias_owner(mark)}, {"epoch", mark.epoch()}, {"age", mark.age()}});
}

void add_state(Event& event, const Object* object, MarkWord mark, Holder holder) {
  event.text("state", mark_state_name(mark.state()));
  if (mark.has_bias_pattern()) holder.thread = reinterpret_cast<const Thread*>(mark.biased_thread());
  if (holder.thread != nullptr) event.text("owner", holder.thread->name());
  event.number("count", holder.count);

  MarkWord header = mark;
  if (mark.is_inflated()) {
    Monitor& monitor = monitor_of(object, mark);
    const Monitor::Queues queues = monitor.queues();
    event.hex("monitor", reinterpret_cast<Address>(&monitor));
    event.number("waiting", queues.waiting).number("entering", queues.entering);
    if (!uses_monitor_table()) header = monitor.displaced_mark();
  } else if (mark.is_stack_locked()) {
    event.hex("record", mark.pointer());
    header = *mark.displaced();
  }
  if (header != mark) event.hex("displaced", header.bits);
  if (!header.has_bias_pattern() && header.hash() != 0) event.hex("hash", header.hash());
}

// The calling thread's, oldest first, as it will be once the step is done.
void add_lock_stack(Event& event, const Object* object, MarkWord mark, LockAction action) {
  if (!uses_fast_locks()) return;
  std::vector<const Object*> entries;
  for (const LockRecord& record : Thread::current().lock_records()) {
    if (record.object != nullptr && !record.displaced.is_inflated()) entries.push_back(record.object);
  }
  if (mark.is_inflated()) {
    std::erase(entries, object);
  } else if (action == LockAction::kLock) {
    entries.push_back(object);
  } else if (action == LockAction::kUnlock) {
    entries.erase(std::find(entries.rbegin(), entries.rend(), object).base() - 1);
  }
  std::vector<std::string> names;
  for (const Object* entry : entries) {
    const int64_t creation = traced_objects::creation_of(entry);
    names.push_back(creation == 0 ? entry->klass()->source_name() : fmt::format("#{}", creation));
  }
  event.list("lock_stack", std::move(names));
}

}  // namespace

bool change_mark(Object* object, MarkWord from, MarkWord to, FunctionRef<Message()> cause, LockAction action) {
  const int64_t creation = traced_creation(object);
  if (creation == 0) return object->cas_mark(from, to);

  const std::lock_guard lock(order);
  if (!object->cas_mark(from, to)) return false;
  Event event(EventKind::kMarkChange, creation);
  event.hex("from", from.bits).hex("to", to.bits);
  event.reason("from_state", meaning_of(from)).reason("to_state", meaning_of(to));
  event.reason("cause", cause());
  add_state(event, object, to, holder_after(action, object, creation));
  add_lock_stack(event, object, to, action);
  event.emit();
  return true;
}

void report_lock_event(const Object* object, LockAction action, std::string_view code) {
  const int64_t creation = traced_creation(object);
  if (creation == 0) return;

  const std::lock_guard lock(order);
  const MarkWord mark = object->mark();
  const Holder holder = holder_after(action, object, creation);
  Event event(EventKind::kLock, creation);
  event.text("action", action_name(action)).hex("mark", mark.bits).reason("cause", Message(code));
  add_state(event, object, mark, holder);
  add_lock_stack(event, object, mark, action);
  if (action == LockAction::kUnlock && holder.count == 0 && mark.is_inflated() &&
      !monitor_of(object, mark).has_users()) {
    event.reason("idle",
                 Message(hotspot.deflates_at_every_safepoint ? "locks:idle-until-safepoint" : "locks:idle-for-long"));
  }
  event.emit();
}

void add_lock_fields(Event& event, const Object* object) {
  Holder holder;
  threads::for_each([&](Thread& thread) {
    const bool has_let_go = thread.awaited_monitor != nullptr && thread.awaited_monitor->object == object;
    if (const int64_t count = thread.times_held(object); count != 0 && !has_let_go) holder = {&thread, count};
  });
  add_state(event, object, object->mark(), holder);
}

Message bias_owner(MarkWord mark) {
  const auto* owner = reinterpret_cast<const Thread*>(mark.biased_thread());
  // A join returns a little before the thread has left the VM.
  const bool has_ended = owner->has_ended() || owner->status() == ThreadStatus::kTerminated;
  return Message(has_ended ? "locks:ended-thread" : "locks:living-thread", {{"name", owner->name()}});
}

}  // namespace newvm
