#include "vm/library/management/management.h"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <tuple>

#include "vm/base/flags.h"
#include "vm/heap/instruments.h"
#include "vm/library/management/agents.h"
#include "vm/library/management/heap_inspection.h"
#include "vm/library/management/memory_pools.h"
#include "vm/library/management/thread_dump.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

// A closed standard output is no reason to end the program.
void print_now(std::string_view text) {
  std::ignore = std::fwrite(text.data(), 1, text.size(), stdout);
  std::ignore = std::fflush(stdout);
}

// HeapDumpPath may name a folder, and have %p for the process's id.
std::string out_of_memory_dump_path() {
  const std::string pid = std::to_string(getpid());
  std::string path = flags.heap_dump_path;
  if (const size_t at = path.find("%p"); at != std::string::npos) path.replace(at, 2, pid);
  std::error_code error;
  if (!path.empty() && !std::filesystem::is_directory(path, error)) return path;
  return std::filesystem::path(path) / fmt::format("java_pid{}.hprof", pid);
}

// The lines are HotSpot's.
void dump_at_first_out_of_memory(std::string_view message) {
  static std::atomic<bool> has_dumped{false};
  if (!flags.HeapDumpOnOutOfMemoryError || has_dumped.exchange(true)) return;
  Thread& thread = Thread::current();
  std::string path;
  stop_the_world(thread, [&] { path = out_of_memory_dump_path(); });  // a bean may be changing the flag
  print_now(fmt::format("java.lang.OutOfMemoryError: {}\nDumping heap to {} ...\n", message, path));
  const double started = heap::uptime_seconds();
  const HeapDumpResult result = dump_heap(thread, path, false);
  const double seconds = heap::uptime_seconds() - started;
  print_now(result.error.empty()
                ? fmt::format("Heap dump file created [{} bytes in {:.3f} secs]\n", result.bytes, seconds)
                : fmt::format("Unable to create {}: {}\n", path, result.system_error));
}

}  // namespace

void start(Thread& thread) {
  heap::after_collection = note_collection;
  heap::before_out_of_memory = dump_at_first_out_of_memory;
  for (const std::string& agent : flags.java_agents) run_agent(thread, agent);
}

void on_quit_signal(Thread& thread) {
  stop_the_world(thread, [&] {
    print_now(thread_dump(thread));
    if (flags.PrintClassHistogram) print_now(class_histogram(thread, true));
  });
}

}  // namespace newvm::management
