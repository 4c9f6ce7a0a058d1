// ThreadMXBean. Its natives take Thread.getId(), or 0 for the calling thread, and answer -1 for one that is not alive.
// The bean does not know of virtual threads.
#include <algorithm>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/heap/heap.h"
#include "vm/library/lang/stack_traces.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/library/management/thread_snapshot.h"
#include "vm/library/native.h"
#include "vm/library/release.h"
#include "vm/threads/census.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::management {
namespace {

constexpr std::string_view kThreadInfo = "java/lang/management/ThreadInfo";
constexpr std::string_view kLibrarySnapshot = "jdk/internal/vm/ThreadSnapshot";
constexpr std::string_view kLibraryLock = "jdk/internal/vm/ThreadSnapshot$ThreadLock";

// Both are counted anyway. The library only asks whether it may tell.
std::atomic<bool> tells_cpu_time{true}, tells_allocation{true};

template <auto kMember>
auto from_census(Thread&) {
  return threads::census().*kMember;
}
void reset_peak_threads(Thread&) { threads::reset_peak(); }

template <std::atomic<bool>* kSwitch>
bool get_switch(Thread&) {
  return *kSwitch;
}
template <std::atomic<bool>* kSwitch>
void set_switch(Thread&, bool on) {
  *kSwitch = on;
}

using Measure = int64_t (*)(const Thread&);
int64_t total_cpu_time(const Thread& thread) { return cpu_nanos_of(thread); }
int64_t user_cpu_time(const Thread& thread) { return cpu_nanos_of(thread, true); }
int64_t allocated_by(const Thread& thread) { return static_cast<int64_t>(heap::allocated_bytes(thread.tlab)); }

// A thread that measures itself disturbs no other, and makes no object.
template <Measure kMeasure>
int64_t measure(Thread& thread, int64_t id) {
  if (id == 0 || id == java_id_of(thread)) return kMeasure(thread);
  int64_t value = -1;
  stop_the_world(thread, [&] {
    threads::for_each([&](Thread& other) {
      if (java_id_of(other) == id && !threads::is_virtual(other.java_thread)) value = kMeasure(other);
    });
  });
  return value;
}

template <Measure kMeasure>
void measure_all(Thread& thread, Handle ids, Handle values) {
  stop_the_world(thread, [&] {
    for (int32_t index = 0; index < ids->length(); ++index) {
      values->elements<int64_t>()[index] = measure<kMeasure>(thread, ids->elements<int64_t>()[index]);
    }
  });
}

int64_t allocated_by_all(Thread& thread) {
  uint64_t bytes = 0;
  stop_the_world(thread, [&] { bytes = heap::allocated_bytes(); });
  return static_cast<int64_t>(bytes);
}

void reset_contention_times(Thread& thread, int64_t id) {
  stop_the_world(thread, [&] {
    threads::for_each([&](Thread& other) {
      if (id == 0 || java_id_of(other) == id) other.blocks.nanos = other.waits.nanos = 0;
    });
  });
}

Object* java_threads_of(Thread& thread, const std::vector<const ThreadSnapshot*>& snapshots) {
  return new_array_of(thread, boot_class(thread, "java/lang/Thread"), snapshots.size(),
                      [&](size_t index) { return snapshots[index]->java_thread.get(); });
}

Object* living_threads(Thread& thread) {
  return upcall(thread, "java/lang/Thread", library_release().all_threads, "()[Ljava/lang/Thread;").ref;
}

template <bool kMonitorsOnly>
Object* deadlocked_threads(Thread& thread) {
  const ThreadSnapshots snapshots(thread, false);
  std::vector<const ThreadSnapshot*> stuck;
  for (const auto& cycle : snapshots.deadlocks(kMonitorsOnly)) stuck.insert(stuck.end(), cycle.begin(), cycle.end());
  return stuck.empty() ? nullptr : java_threads_of(thread, stuck);
}

// A negative depth is no limit.
Object* new_thread_info(Thread& thread, const ThreadSnapshot& of, int32_t depth, bool with_monitors) {
  constexpr int32_t kInNativeFlag = 0x400000;
  const size_t shown = depth < 0 ? of.frames.size() : std::min<size_t>(depth, of.frames.size());
  std::vector<ThreadSnapshot::HeldLock> locks = of.locks;
  std::erase_if(locks, [&](const auto& lock) {
    return !with_monitors || of.has_let_go(lock) || lock.depth >= static_cast<int>(shown);
  });
  const Local stack(thread, new_stack_trace(thread, std::span(of.frames).first(shown)));
  const Local monitors(thread, new_array_of(thread, well_known.object, locks.size(),
                                            [&](size_t index) { return locks[index].object.get(); }));
  const Local depths(thread, new_array(thread, primitive_array_klass(BasicType::kInt), monitors->length()));
  for (size_t index = 0; index < locks.size(); ++index) depths->elements<int32_t>()[index] = locks[index].depth;
  const Local synchronizers(thread, new_array_of(thread, well_known.object, of.synchronizers.size(),
                                                 [&](size_t index) { return of.synchronizers[index].get(); }));
  const Local awaited(thread, of.awaited ? of.awaited->get() : nullptr);
  const Local owner(thread, of.owner != nullptr ? of.owner->java_thread.get() : nullptr);
  const bool is_in_native = of.status == ThreadStatus::kRunnable && !of.frames.empty() && of.frames[0].bci < 0 &&
                            of.address != thread.address();
  const int32_t state = static_cast<int32_t>(of.status) | (is_in_native ? kInNativeFlag : 0);
  return construct(thread, kThreadInfo,
                   "(Ljava/lang/Thread;ILjava/lang/Object;Ljava/lang/Thread;JJJJ[Ljava/lang/StackTraceElement;"
                   "[Ljava/lang/Object;[I[Ljava/lang/Object;)V",
                   of.java_thread, state, awaited, owner, of.blocked_count, of.blocked_millis, of.waited_count,
                   of.waited_millis, stack, monitors, depths, synchronizers);
}

// Without ids, of all threads.
Object* thread_infos(Thread& thread, Handle ids, bool with_monitors, bool with_synchronizers, int32_t depth) {
  const ThreadSnapshots snapshots(thread, with_synchronizers);
  std::vector<const ThreadSnapshot*> wanted(ids.is_null() ? 0 : ids->length());
  for (const ThreadSnapshot& each : snapshots.all()) {
    if (threads::is_virtual(each.java_thread.get())) continue;
    for (size_t index = 0; !ids.is_null() && index < wanted.size(); ++index) {
      if (ids->elements<int64_t>()[index] == each.id) wanted[index] = &each;
    }
    if (ids.is_null()) wanted.push_back(&each);
  }
  return new_array_of(thread, boot_class(thread, kThreadInfo), wanted.size(), [&](size_t index) {
    return wanted[index] == nullptr ? nullptr : new_thread_info(thread, *wanted[index], depth, with_monitors);
  });
}

void fill_thread_infos(Thread& thread, Handle ids, int32_t depth, Handle infos) {
  const Object* found = thread_infos(thread, ids, false, false, depth);
  for (int32_t index = 0; index < found->length(); ++index) store_element(infos.get(), index, found->element(index));
}

// For HotSpotDiagnosticMXBean.dumpThreads, which the library formats by itself.
Object* library_snapshot(Thread& thread, Handle java_thread) {
  enum BlockerType : int32_t { kParkBlocker, kWaitingToLock, kWaitingOn };
  const ThreadSnapshots snapshots(thread, false);
  const ThreadSnapshot* of = snapshots.with_java_thread(java_thread.get());
  if (of == nullptr) return nullptr;
  std::vector<ThreadSnapshot::HeldLock> held = of->locks;
  std::erase_if(held, [&](const auto& lock) { return of->has_let_go(lock); });

  const auto field = [](std::string_view name) { return LibraryField(kLibrarySnapshot, name); };
  const Local snapshot(thread, construct(thread, kLibrarySnapshot, "()V"));
  field("name").set(snapshot, new_string(thread, of->name));
  field("stackTrace").set(snapshot, new_stack_trace(thread, of->frames));
  field("locks").set(snapshot, new_array_of(thread, boot_class(thread, kLibraryLock), held.size(), [&](size_t index) {
                       Object* lock = construct(thread, kLibraryLock, "()V");
                       LibraryField(kLibraryLock, "depth").of<int32_t>(lock) = held[index].depth;
                       LibraryField(kLibraryLock, "obj").set(lock, held[index].object.get());
                       return lock;
                     }));
  field("threadStatus").of<ThreadStatus>(snapshot.get()) = of->status;
  if (of->awaited) field("blockerObject").set(snapshot, of->awaited->get());
  field("blockerTypeOrdinal").of<BlockerType>(snapshot.get()) = of->monitor == 0 ? kParkBlocker
                                                                : of->status == ThreadStatus::kBlockedOnMonitor
                                                                    ? kWaitingToLock
                                                                    : kWaitingOn;
  return snapshot.get();
}

const NativeClass kLibrarySnapshotNatives = {kLibrarySnapshot, native<library_snapshot>("create").since(25)};

const NativeClass kThreadBeanNatives = {
    "sun/management/ThreadImpl",
    native<living_threads>("getThreads"),
    native<fill_thread_infos>("getThreadInfo1"),
    native<thread_infos>("dumpThreads0"),
    native<measure<total_cpu_time>>("getThreadTotalCpuTime0"),
    native<measure_all<total_cpu_time>>("getThreadTotalCpuTime1"),
    native<measure<user_cpu_time>>("getThreadUserCpuTime0"),
    native<measure_all<user_cpu_time>>("getThreadUserCpuTime1"),
    native<measure<allocated_by>>("getThreadAllocatedMemory0"),
    native<measure_all<allocated_by>>("getThreadAllocatedMemory1"),
    native<allocated_by_all>("getTotalThreadAllocatedMemory"),
    native<set_switch<&tells_cpu_time>>("setThreadCpuTimeEnabled0"),
    native<set_switch<&tells_allocation>>("setThreadAllocatedMemoryEnabled0"),
    native<set_switch<&Stalls::timed>>("setThreadContentionMonitoringEnabled0"),
    native<reset_contention_times>("resetContentionTimes0"),
    native<deadlocked_threads<true>>("findMonitorDeadlockedThreads0"),
    native<deadlocked_threads<false>>("findDeadlockedThreads0"),
    native<reset_peak_threads>("resetPeakThreadCount0"),
};

const NativeClass kThreadCountNatives = {
    "sun/management/VMManagementImpl",
    native<get_switch<&tells_cpu_time>>("isThreadCpuTimeEnabled"),
    native<get_switch<&tells_allocation>>("isThreadAllocatedMemoryEnabled"),
    native<get_switch<&Stalls::timed>>("isThreadContentionMonitoringEnabled"),
    native<from_census<&threads::Census::started>>("getTotalThreadCount"),
    native<from_census<&threads::Census::live>>("getLiveThreadCount"),
    native<from_census<&threads::Census::peak>>("getPeakThreadCount"),
    native<from_census<&threads::Census::daemons>>("getDaemonThreadCount"),
};

}  // namespace
}  // namespace newvm::management
