// OperatingSystemMXBean, from Linux's own figures. Its contract has -1 for one that is not to be had.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <sstream>

#include "vm/library/native.h"

namespace newvm::management {
namespace {

template <auto kFigure>
int64_t system_bytes(Thread&) {
  struct sysinfo info {};
  return sysinfo(&info) == 0 ? static_cast<int64_t>(info.*kFigure * info.mem_unit) : -1;
}

int64_t virtual_bytes(Thread&) {
  int64_t pages = 0;
  return std::ifstream("/proc/self/statm") >> pages ? pages * getpagesize() : -1;
}

int64_t most_open_files(Thread&) {
  rlimit limit{};
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 ? static_cast<int64_t>(limit.rlim_cur) : -1;
}

// Less the one that reads the folder.
int64_t open_files(Thread&) {
  std::error_code error;
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd", error), {}) - 1;
}

int64_t process_cpu_nanos(Thread&) {
  timespec time{};
  return clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time) == 0 ? time.tv_sec * 1'000'000'000 + time.tv_nsec : -1;
}

struct CpuTime {
  int64_t busy = 0, total = 0;  // nanoseconds
};

// `cpu` is "cpu" for all of them, or like "cpu3".
CpuTime system_cpu_time(const std::string& cpu) {
  constexpr int kIdle = 3, kWaitingForDevices = 4, kColumns = 8;
  std::ifstream file("/proc/stat");
  CpuTime time;
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(cpu + " ")) continue;
    std::istringstream columns(line.substr(cpu.size()));
    int64_t ticks = 0;
    for (int column = 0; column < kColumns && columns >> ticks; ++column) {
      const int64_t nanos = ticks * (1'000'000'000 / sysconf(_SC_CLK_TCK));
      time.total += nanos;
      if (column != kIdle && column != kWaitingForDevices) time.busy += nanos;
    }
  }
  return time;
}

// Since the last time that the same thing was asked about.
double load_of(const std::string& subject, CpuTime now) {
  static std::mutex mutex;
  static std::map<std::string, CpuTime> earlier;
  if (now.total == 0) return -1;
  const std::lock_guard lock(mutex);
  const CpuTime then = std::exchange(earlier[subject], now);
  if (now.total == then.total) return 0;
  return std::clamp(static_cast<double>(now.busy - then.busy) / static_cast<double>(now.total - then.total), 0.0, 1.0);
}

double system_load(Thread&) { return load_of("cpu", system_cpu_time("cpu")); }
double process_load(Thread& thread) {
  return load_of("process", {process_cpu_nanos(thread), system_cpu_time("cpu").total});
}
double single_cpu_load(Thread&, Object* /*bean*/, int32_t number) {
  const std::string cpu = fmt::format("cpu{}", number);
  return load_of(cpu, system_cpu_time(cpu));
}
int64_t host_cpu_nanos(Thread&) { return system_cpu_time("cpu").total; }

template <int kName>
int32_t cpu_count(Thread&) {
  return static_cast<int32_t>(sysconf(kName));
}

using SystemInfo = struct sysinfo;

const NativeClass kSystemBeanNatives = {
    "com/sun/management/internal/OperatingSystemImpl",
    native<do_nothing>("initialize0"),  // it looks up the size of a page
    native<virtual_bytes>("getCommittedVirtualMemorySize0"),
    native<system_bytes<&SystemInfo::totalram>>("getTotalMemorySize0"),
    native<system_bytes<&SystemInfo::freeram>>("getFreeMemorySize0"),
    native<system_bytes<&SystemInfo::totalswap>>("getTotalSwapSpaceSize0"),
    native<system_bytes<&SystemInfo::freeswap>>("getFreeSwapSpaceSize0"),
    native<most_open_files>("getMaxFileDescriptorCount0"),
    native<open_files>("getOpenFileDescriptorCount0"),
    native<process_cpu_nanos>("getProcessCpuTime0"),
    native<process_load>("getProcessCpuLoad0"),
    native<system_load>("getCpuLoad0"),
    native<single_cpu_load>("getSingleCpuLoad0"),
    native<host_cpu_nanos>("getHostTotalCpuTicks0"),
    native<cpu_count<_SC_NPROCESSORS_CONF>>("getHostConfiguredCpuCount0"),
    native<cpu_count<_SC_NPROCESSORS_ONLN>>("getHostOnlineCpuCount0"),
};

// The library reads the process's cgroup by itself, and prefers its limits to the machine's.
const NativeClass kContainerNatives = {
    "jdk/internal/platform/CgroupMetrics",
    native<always<true>>("isUseContainerSupport"),
    native<system_bytes<&SystemInfo::totalram>>("getTotalMemorySize0"),
    native<system_bytes<&SystemInfo::totalswap>>("getTotalSwapSize0"),
};

}  // namespace
}  // namespace newvm::management
