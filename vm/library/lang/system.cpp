// java.lang.System, Runtime and String, and what else the library asks about the process and the VM.
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>

#include "vm/base/cgroup.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/heap/heap.h"
#include "vm/library/halt.h"
#include "vm/library/native.h"
#include "vm/library/values.h"
#include "vm/locks/synchronizer.h"

namespace newvm {
namespace {

template <typename Clock, typename Unit>
int64_t now(Thread&) {
  return std::chrono::duration_cast<Unit>(Clock::now().time_since_epoch()).count();
}

// Nanoseconds since that second of the epoch, or -1 if it is too far away.
int64_t nano_time_adjustment(Thread& thread, int64_t offset_seconds) {
  constexpr int64_t kNanosPerSecond = 1'000'000'000;
  const int64_t nanos = now<std::chrono::system_clock, std::chrono::nanoseconds>(thread);
  if (std::abs(nanos / kNanosPerSecond - offset_seconds) > UINT32_MAX) return -1;
  return nanos - offset_seconds * kNanosPerSecond;
}

int32_t identity_hash_code(Thread& thread, Handle object) {
  return object.is_null() ? 0 : synchronizer::identity_hash(thread, object);
}

// The three fields are final, so Java code cannot set them.
void set_stream(Thread& thread, std::string_view name, Handle stream) {
  const Klass* system = boot_class(thread, "java/lang/System");
  set_static_reference(system, name, stream.get());
}
void set_in(Thread& thread, Handle stream) { set_stream(thread, "in", stream); }
void set_out(Thread& thread, Handle stream) { set_stream(thread, "out", stream); }
void set_err(Thread& thread, Handle stream) { set_stream(thread, "err", stream); }

Object* map_library_name(Thread& thread, Object* name) {
  return new_string(thread, "lib" + utf8_of(non_null(thread, name)) + ".so");
}

int32_t available_processors(Thread&) {
  cpu_set_t allowed;
  const bool knows = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  static const int quota = cgroup::processor_limit();
  return std::min(knows ? CPU_COUNT(&allowed) : static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)), quota);
}

// What a C++ function without parameters returns, as a long.
template <auto kFunction>
int64_t ask(Thread&) {
  return static_cast<int64_t>(kFunction());
}

int64_t free_memory(Thread&) { return static_cast<int64_t>(heap::capacity() - heap::used()); }
void collect_garbage(Thread&) {
  if (!flags.DisableExplicitGC) heap::collect(heap::Collection::kFull, "System.gc()");
}
uint64_t allocated_by_all_threads() { return heap::allocated_bytes(); }
Object* intern_string(Thread& thread, Handle string) { return intern(thread, string); }

// Names and values by turns.
Object* environment(Thread& thread) {
  std::vector<std::string_view> parts;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const size_t equals = text.find('=');
    if (equals != std::string_view::npos) parts.insert(parts.end(), {text.substr(0, equals), text.substr(equals + 1)});
  }
  return new_array_of(thread, primitive_array_klass(BasicType::kByte), parts.size(),
                      [&](size_t index) { return new_byte_array(thread, parts[index]); });
}

// The start time of a live process, where 0 means unknown; -1 for a dead one.
int64_t process_start_time(Thread&, int64_t pid) { return getpgid(static_cast<pid_t>(pid)) >= 0 ? 0 : -1; }

Object* runtime_arguments(Thread& thread) {
  return new_array_of(thread, well_known.string, flags.vm_options.size(),
                      [&](size_t index) { return new_string(thread, flags.vm_options[index]); });
}

// No tool can attach to read the library's counters, so each lives in a buffer of its own.
Object* new_counter(Thread& thread) {
  return upcall(thread, "java/nio/ByteBuffer", "allocate", "(I)Ljava/nio/ByteBuffer;", int32_t{sizeof(int64_t)}).ref;
}

const NativeClass kSystemNatives = {
    "java/lang/System",
    native<now<std::chrono::system_clock, std::chrono::milliseconds>>("currentTimeMillis"),
    native<now<std::chrono::steady_clock, std::chrono::nanoseconds>>("nanoTime"),
    native<identity_hash_code>("identityHashCode"),
    native<set_in>("setIn0"),
    native<set_out>("setOut0"),
    native<set_err>("setErr0"),
    native<map_library_name>("mapLibraryName"),
};

const NativeClass kRuntimeNatives = {
    "java/lang/Runtime",
    native<available_processors>("availableProcessors"),
    native<free_memory>("freeMemory"),
    native<ask<heap::capacity>>("totalMemory"),
    native<ask<heap::max_capacity>>("maxMemory"),
    native<collect_garbage>("gc"),
};

const NativeClass kShutdownNatives = {
    "java/lang/Shutdown",
    native<do_nothing>("beforeHalt"),  // it tells the flight recorder
    native<halt>("halt0"),
};

const NativeClass kLibraryVmNatives = {
    "jdk/internal/misc/VM",
    native<do_nothing>("initialize").if_present(),  // it looks up HotSpot's version
    native<nano_time_adjustment>("getNanoTimeAdjustment"),
    native<runtime_arguments>("getRuntimeArguments"),
    native<ask<getuid>>("getuid"),
    native<ask<geteuid>>("geteuid"),
    native<ask<getgid>>("getgid"),
    native<ask<getegid>>("getegid"),
};

// There is no archive of classes or objects, so the library finds its archived fields null and builds what it needs.
const NativeClass kSharingNatives = {
    "jdk/internal/misc/CDS",
    native<always<false>>("isDumpingClassList0").until(17),
    native<always<false>>("isDumpingArchive0").until(17),
    native<always<false>>("isSharingEnabled0").until(17),
    native<always<int64_t{0}>>("getRandomSeedForDumping"),
    native<do_nothing>("initializeFromArchive"),
    native<always<0>>("getCDSConfigStatus").since(25),
    native<always<false>>("needsClassInitBarrier0").since(25),
};

const NativeClass kProcessHandleNatives = {
    "java/lang/ProcessHandleImpl",
    native<do_nothing>("initNative"),  // it sets JNI up
    native<ask<getpid>>("getCurrentPid0"),
    native<process_start_time>("isAlive0"),
};

const NativeClass kStringNatives = {"java/lang/String", native<intern_string>("intern")};
const NativeClass kStringUtf16Natives = {"java/lang/StringUTF16", native<always<false>>("isBigEndian").until(17)};
const NativeClass kEnvironmentNatives = {"java/lang/ProcessEnvironment", native<environment>("environ")};
const NativeClass kAtomicLongNatives = {"java/util/concurrent/atomic/AtomicLong",
                                        native<always<true>>("VMSupportsCS8").until(17)};
const NativeClass kPerfNatives = {"jdk/internal/perf/Perf", native<new_counter>("createLong")};
const NativeClass kVmNatives = {"newvm/Vm", native<ask<allocated_by_all_threads>>("allocatedBytes")};

}  // namespace
}  // namespace newvm
