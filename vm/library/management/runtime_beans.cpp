// RuntimeMXBean, ClassLoadingMXBean and CompilationMXBean.
#include <fmt/format.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "vm/base/statistics.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/heap/instruments.h"
#include "vm/library/native.h"
#include "vm/library/release.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

constexpr std::string_view kVmManagement = "sun/management/VMManagementImpl";
constexpr std::string_view kServerDelegate = "javax/management/MBeanServerDelegate";

void declare_support(Thread& thread) {
  const Klass* klass = boot_class(thread, kVmManagement);
  for (const char* feature :
       {"compTimeMonitoringSupport", "threadContentionMonitoringSupport", "currentThreadCpuTimeSupport",
        "otherThreadCpuTimeSupport", "objectMonitorUsageSupport", "synchronizerUsageSupport",
        "threadAllocatedMemorySupport", "gcNotificationSupport", "remoteDiagnosticCommandsSupport"}) {
    static_field<bool>(klass, feature) = true;
  }
}

// Of the interface between this library and its VM.
Object* management_version(Thread& thread) { return new_string(thread, library_release().management_version); }

Object* vm_arguments(Thread& thread) {
  return new_array_of(thread, well_known.string, flags.vm_options.size(),
                      [&](size_t index) { return new_string(thread, flags.vm_options[index]); });
}

int32_t process_id(Thread&) { return getpid(); }

// For these two ids the library would ask the network.
std::string host_name() {
  utsname system{};
  uname(&system);
  return system.nodename;
}
Object* vm_id(Thread& thread) { return new_string(thread, fmt::format("{}@{}", getpid(), host_name())); }
Object* bean_server_id(Thread& thread, Object* delegate) {
  static constinit LibraryField stamp{kServerDelegate, "stamp"};
  return new_string(thread, fmt::format("{}_{}", host_name(), stamp.of<int64_t>(delegate)));
}

int64_t uptime_millis(Thread&) { return static_cast<int64_t>(heap::uptime_seconds() * 1000); }

int64_t start_millis(Thread& thread) {
  static const int64_t kStarted =
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1) - uptime_millis(thread);
  return kStarted;
}

int32_t processors(Thread& thread) {
  return upcall(thread, "java/lang/Runtime", "availableProcessors", "()I", nullptr).i;
}

// Array classes do not count, as on HotSpot.
int64_t loaded_class_count(Thread&) {
  int64_t count = 0;
  for_each_klass([&](Klass& klass) { count += static_cast<int>(klass.file != nullptr); });
  return count;
}

bool is_verbose_class(Thread&) { return flags.verbose_class; }
void set_verbose_class(Thread& thread, bool on) {
  stop_the_world(thread, [on] { flags.verbose_class = on; });
}

// Without a name there is no CompilationMXBean.
Object* compiler_name(Thread& thread) {
  return flags.tiers == Tiers::kInterpreterOnly ? nullptr : new_string(thread, "newvm JIT");
}
int64_t compile_millis(Thread&) { return static_cast<int64_t>(statistics.compile_nanos / 1'000'000); }

const NativeClass kRuntimeBeanNatives = {
    kVmManagement,
    native<declare_support>("initOptionalSupportFields"),
    native<management_version>("getVersion0"),
    native<vm_arguments>("getVmArguments0"),
    native<process_id>("getProcessId"),
    native<vm_id>("getVmId", "()Ljava/lang/String;"),
    native<uptime_millis>("getUptime0"),
    native<start_millis>("getStartupTime"),
    native<processors>("getAvailableProcessors"),
    native<loaded_class_count>("getTotalClassCount"),
    native<always<int64_t{0}>>("getUnloadedClassCount"),  // no class is ever unloaded
    native<is_verbose_class>("getVerboseClass"),
    native<compiler_name>("getCompilerName", "()Ljava/lang/String;"),
    native<compile_millis>("getTotalCompileTime"),
};
const NativeClass kBeanServerNatives = {kServerDelegate,
                                        native<bean_server_id>("getMBeanServerId", "()Ljava/lang/String;")};
const NativeClass kClassLoadingBeanNatives = {"sun/management/ClassLoadingImpl",
                                              native<set_verbose_class>("setVerboseClass")};

}  // namespace
}  // namespace newvm::management
