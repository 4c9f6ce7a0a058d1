// The text is HotSpot's format, which tools parse.
#include "vm/library/management/thread_dump.h"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/library/management/names.h"
#include "vm/library/management/thread_snapshot.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

// HotSpot's MaxJavaStackTraceDepth.
constexpr size_t kMostFramesDumped = 1024;

struct StatusWords {
  std::string_view activity, state;
};

StatusWords words_for(ThreadStatus status) {
  switch (status) {
    case ThreadStatus::kSleeping: return {"waiting on condition", "TIMED_WAITING (sleeping)"};
    case ThreadStatus::kWaiting: return {"in Object.wait()", "WAITING (on object monitor)"};
    case ThreadStatus::kWaitingTimed: return {"in Object.wait()", "TIMED_WAITING (on object monitor)"};
    case ThreadStatus::kParked: return {"waiting on condition", "WAITING (parking)"};
    case ThreadStatus::kParkedTimed: return {"waiting on condition", "TIMED_WAITING (parking)"};
    case ThreadStatus::kBlockedOnMonitor: return {"waiting for monitor entry", "BLOCKED (on object monitor)"};
    default: return {"runnable", "RUNNABLE"};
  }
}

std::string type_of(Handle object) {
  const Klass* klass = object->klass();
  const std::string subject = klass == well_known.klass ? " for " + klass_of_mirror(object.get())->external_name() : "";
  return printable("a " + klass->external_name() + subject);
}

std::string lock_line(std::string_view verb, Handle object) {
  return fmt::format("\t- {}<{:#018x}> ({})\n", verb, object->address(), type_of(object));
}

std::string frame_line(const StackFrame& frame) {
  const Klass& holder = *frame.method->holder;
  std::string place = to_utf8(holder.file->source_file());
  if (frame.bci < 0) {
    place = "Native Method";
  } else if (place.empty()) {
    place = "Unknown Source";
  } else if (const int line = frame.method->code().line_at(frame.bci); line >= 0) {
    place += fmt::format(":{}", line);
  }
  const std::string module = versioned_module(holder);
  return fmt::format("\tat {}({}{}{})\n", printable(frame.method->external_name()), module, module.empty() ? "" : "/",
                     printable(place));
}

// It has been notified, and has yet to get its monitor back.
bool is_relocking(const ThreadSnapshot& thread) {
  return thread.status == ThreadStatus::kBlockedOnMonitor &&
         std::ranges::any_of(thread.locks, [&](const auto& lock) { return thread.has_let_go(lock); });
}

std::string_view awaiting_verb(const ThreadSnapshot& thread) {
  if (thread.monitor == 0) return "parking to wait for  ";
  if (thread.status != ThreadStatus::kBlockedOnMonitor) return "waiting on ";
  return is_relocking(thread) ? "waiting to re-lock in wait() " : "waiting to lock ";
}

std::string stack_lines(const ThreadSnapshot& thread) {
  std::string text;
  auto lock = thread.locks.begin();
  for (size_t depth = 0; depth < std::min(thread.frames.size(), kMostFramesDumped); ++depth) {
    text += frame_line(thread.frames[depth]);
    if (depth == 0 && thread.awaited) text += lock_line(awaiting_verb(thread), *thread.awaited);
    for (; lock != thread.locks.end() && lock->depth <= static_cast<int>(depth); ++lock) {
      text += lock_line("locked ", lock->object);
    }
  }
  return text;
}

std::string thread_lines(const ThreadSnapshot& thread, bool with_synchronizers) {
  const StatusWords words = words_for(thread.status);
  std::string text = fmt::format(
      "\"{}\" #{} {}prio={} os_prio=0 cpu={:.2f}ms elapsed={:.2f}s tid={:#018x} nid={:#x} {}\n"
      "   java.lang.Thread.State: {}\n{}\n",
      printable(thread.name), thread.id, thread.is_daemon ? "daemon " : "", thread.priority,
      static_cast<double>(thread.cpu_nanos) / 1e6, thread.elapsed_seconds, thread.address, thread.system_id,
      is_relocking(thread) ? "in Object.wait()" : words.activity, words.state, stack_lines(thread));
  if (!with_synchronizers) return text;
  text += "   Locked ownable synchronizers:\n";
  for (const Handle synchronizer : thread.synchronizers) text += lock_line("", synchronizer);
  return text + (thread.synchronizers.empty() ? "\t- None\n\n" : "\n");
}

std::string deadlock_lines(const std::vector<const ThreadSnapshot*>& cycle) {
  std::string text = "\nFound one Java-level deadlock:\n=============================\n";
  for (const ThreadSnapshot* thread : cycle) {
    const Handle object = *thread->awaited;
    const std::string type = "a " + printable(object->klass()->external_name());
    const std::string what =
        thread->monitor != 0
            ? fmt::format("to lock monitor {:#018x} (object {:#018x}, {})", thread->monitor, object->address(), type)
            : fmt::format("for ownable synchronizer {:#018x}, ({})", object->address(), type);
    text += fmt::format("\"{}\":\n  waiting {},\n  which is held by \"{}\"\n\n", printable(thread->name), what,
                        printable(thread->owner->name));
  }
  text += "Java stack information for the threads listed above:\n===================================================\n";
  for (const ThreadSnapshot* thread : cycle)
    text += fmt::format("\"{}\":\n{}", printable(thread->name), stack_lines(*thread));
  return text;
}

}  // namespace

std::string thread_dump(Thread& thread, bool with_synchronizers) {
  std::string text =
      fmt::format("{:%F %T}\nFull thread dump newvm ({}, {} mode):\n\n", fmt::localtime(std::time(nullptr)),
                  library_version(), flags.tiers == Tiers::kInterpreterOnly ? "interpreted" : "mixed");
  stop_the_world(thread, [&] {
    const ThreadSnapshots threads(thread, with_synchronizers);
    for (const ThreadSnapshot& each : threads.all()) text += thread_lines(each, with_synchronizers);
    const auto deadlocks = threads.deadlocks(false);
    for (const auto& cycle : deadlocks) text += deadlock_lines(cycle);
    if (!deadlocks.empty())
      text += fmt::format("\nFound {} deadlock{}.\n\n", deadlocks.size(), deadlocks.size() == 1 ? "" : "s");
  });
  return text;
}

}  // namespace newvm::management
