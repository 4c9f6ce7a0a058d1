#include "vm/library/management/thread_snapshot.h"

#include <algorithm>
#include <ctime>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "vm/classes/class_loaders.h"
#include "vm/heap/instruments.h"
#include "vm/library/management/lock_depth.h"
#include "vm/library/native.h"
#include "vm/locks/monitor.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::management {
namespace {

constexpr std::string_view kOwnable = "java/util/concurrent/locks/AbstractOwnableSynchronizer";

constinit LibraryField java_thread_id{"java/lang/Thread", "tid"};
constinit LibraryField java_priority{{"java/lang/Thread", 25, "java/lang/Thread$FieldHolder"}, "priority"};
constinit LibraryField park_blocker{"java/lang/Thread", "parkBlocker"};
constinit LibraryField exclusive_owner{kOwnable, "exclusiveOwnerThread"};

bool is_shown(const StackFrame& frame) {
  return !frame.method->has(MethodTrait::kHidden) && !frame.method->holder->is_hidden;
}

bool is_parked(ThreadStatus status) { return status == ThreadStatus::kParked || status == ThreadStatus::kParkedTimed; }

// Its owner, if it is an ownable synchronizer and has one.
Object* owner_of_synchronizer(const Object* object, const Klass* ownable) {
  return ownable != nullptr && object->klass()->is_subtype_of(ownable) ? exclusive_owner.get(object) : nullptr;
}

}  // namespace

int64_t java_id_of(const Thread& thread) {
  const Object* java_thread = thread.java_thread;
  return java_thread == nullptr || Thread::of(java_thread) == nullptr ? 0 : java_thread_id.of<int64_t>(java_thread);
}

int64_t cpu_nanos_of(const Thread& thread, bool user_only) {
  // The low two bits of one of Linux's CPU clocks say what it counts: 1 for time in user mode.
  const clockid_t clock = user_only ? (thread.cpu_clock & ~3) | 1 : thread.cpu_clock;
  timespec time{};
  return clock_gettime(clock, &time) == 0 ? time.tv_sec * 1'000'000'000 + time.tv_nsec : -1;
}

std::vector<StackFrame> shown_frames(Thread& thread) {
  std::vector<StackFrame> frames;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    if (is_shown(frame)) frames.push_back(frame);
    return true;
  });
  return frames;
}

ThreadSnapshots::ThreadSnapshots(Thread& thread, bool with_synchronizers) : thread_(thread) {
  stop_the_world(thread, [&] {
    threads::for_each([this](Thread& other) {
      if (java_id_of(other) != 0) add(other);
    });
    find_owners();
    if (with_synchronizers) find_synchronizers();
  });
}

ThreadSnapshots::~ThreadSnapshots() {
  while (!roots_.empty()) roots_.pop_back();  // newest first, as Locals must go
}

void ThreadSnapshots::add(Thread& other) {
  const Object* holder = field_holder(other.java_thread);
  ThreadSnapshot& snapshot = all_.emplace_back(ThreadSnapshot{
      .java_thread = keep(other.java_thread),
      .name = other.name(),
      .id = java_id_of(other),
      .status = other.status(),
      .is_daemon = holder->field<bool>(java_thread_offsets.daemon),
      .priority = java_priority.of<int32_t>(holder),
      .system_id = other.system_id,
      .address = other.address(),
      .cpu_nanos = cpu_nanos_of(other),
      .elapsed_seconds = std::chrono::duration<double>(Deadline::clock::now() - other.started).count(),
      .blocked_count = other.blocks.count,
      .blocked_millis = Stalls::timed ? other.blocks.millis() : -1,
      .waited_count = other.waits.count,
      .waited_millis = Stalls::timed ? other.waits.millis() : -1,
      .frames = shown_frames(other),
  });
  if (other.awaited_monitor != nullptr) {
    snapshot.awaited = keep(other.awaited_monitor->object);
    snapshot.monitor = reinterpret_cast<Address>(other.awaited_monitor);
  } else if (Object* blocker = park_blocker.get(other.java_thread); blocker != nullptr && is_parked(snapshot.status)) {
    snapshot.awaited = keep(blocker);
  }
  add_locks(other, snapshot);
}

// A lock record does not name its frame. But the bytecode says how many each frame has, and both are in order.
void ThreadSnapshots::add_locks(Thread& other, ThreadSnapshot& snapshot) {
  std::vector<Object*> objects;
  for (const LockRecord& record : other.lock_records()) {
    if (record.object != nullptr) objects.push_back(record.object);
  }
  if (objects.empty()) return;

  std::vector<int> depths;  // for each lock, newest first
  std::vector<size_t> loader_calls;
  std::map<std::pair<const Method*, int>, int> known;
  int depth = 0;
  engine->for_each_frame(other, [&](const StackFrame& frame) {
    const auto [held, is_new] = known.try_emplace({frame.method, frame.bci});
    if (is_new) held->second = locks_held_at(*frame.method, frame.bci);
    depths.insert(depths.end(), std::max(held->second - frame.elided_locks, 0), is_shown(frame) ? depth : -1);
    if (frame.method->name == "loadClass" && frame.method->argument_slots == 2) loader_calls.push_back(depths.size());
    depth += static_cast<int>(is_shown(frame));
    return true;
  });
  // The VM itself locks a class loader that it calls.
  for (; depths.size() < objects.size() && !loader_calls.empty(); loader_calls.pop_back()) {
    depths.insert(depths.begin() + static_cast<ptrdiff_t>(loader_calls.back()), -1);
  }
  // From the oldest, for the newest frame may be waiting for its method's lock.
  for (size_t index = objects.size(); index-- > 0;) {
    snapshot.locks.push_back({keep(objects[index]), index < depths.size() ? depths[depths.size() - 1 - index] : -1});
  }
}

void ThreadSnapshots::find_owners() {
  std::unordered_map<const Object*, const ThreadSnapshot*> holders;
  for (const ThreadSnapshot& snapshot : all_) {
    for (const ThreadSnapshot::HeldLock& lock : snapshot.locks) {
      if (!snapshot.has_let_go(lock)) holders[lock.object.get()] = &snapshot;
    }
  }
  const Klass* ownable = find_loaded_class(boot_loader(), kOwnable);
  for (ThreadSnapshot& snapshot : all_) {
    if (!snapshot.awaited) continue;
    const Object* object = snapshot.awaited->get();
    snapshot.owner = snapshot.monitor != 0 ? holders[object] : with_java_thread(owner_of_synchronizer(object, ownable));
  }
}

void ThreadSnapshots::find_synchronizers() {
  const Klass* ownable = find_loaded_class(boot_loader(), kOwnable);
  if (ownable == nullptr) return;
  heap::for_each_object([&](Object* object) {
    const Object* owner = owner_of_synchronizer(object, ownable);
    if (owner == nullptr) return;
    for (ThreadSnapshot& snapshot : all_) {
      if (snapshot.java_thread.get() == owner) snapshot.synchronizers.push_back(keep(object));
    }
  });
}

const ThreadSnapshot* ThreadSnapshots::with_java_thread(const Object* java_thread) const {
  if (java_thread == nullptr) return nullptr;
  const auto found =
      std::ranges::find(all_, java_thread, [](const ThreadSnapshot& each) { return each.java_thread.get(); });
  return found == all_.end() ? nullptr : &*found;
}

std::vector<std::vector<const ThreadSnapshot*>> ThreadSnapshots::deadlocks(bool monitors_only) const {
  const auto held_up_by = [monitors_only](const ThreadSnapshot* thread) {
    const bool is_stuck = thread->monitor != 0 ? thread->status == ThreadStatus::kBlockedOnMonitor : !monitors_only;
    return is_stuck ? thread->owner : nullptr;
  };
  std::vector<std::vector<const ThreadSnapshot*>> cycles;
  std::unordered_set<const ThreadSnapshot*> seen;
  for (const ThreadSnapshot& first : all_) {
    std::vector<const ThreadSnapshot*> path;
    const ThreadSnapshot* thread = &first;
    for (; thread != nullptr && seen.insert(thread).second; thread = held_up_by(thread)) path.push_back(thread);
    if (const auto again = std::ranges::find(path, thread); again != path.end()) cycles.emplace_back(again, path.end());
  }
  return cycles;
}

}  // namespace newvm::management
