#include "jit/broker.h"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "jit/code/installation.h"
#include "jit/code/stubs.h"
#include "jit/compilation.h"
#include "jit/history.h"
#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::jit {
namespace {

bool was_given(std::string_view flag) { return std::ranges::count(flags.given, flag) != 0; }

// Whoever counts, explains or stresses compiled code, or names the call at which it is due, wants it when it is due.
bool must_be_repeatable() {
  if (!flags.BackgroundCompilation || flags.tiers == Tiers::kCompileAtFirstCall || events::enabled()) return true;
  return !was_given("BackgroundCompilation") &&
         (flags.stress_gc || flags.stress_deopt || was_given("CompileThreshold"));
}

bool is_large_program() {
  constexpr uint64_t kFewMethods = 40;
  return statistics.compiled_methods >= kFewMethods || was_given("BackgroundCompilation");
}

bool has_spare_processor() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) > 1;
}

void set_thresholds(int64_t calls) {
  compiler->call_threshold.set(calls);
  // Later, so that a method with short loops is compiled whole at its next call instead.
  compiler->loop_threshold.set(calls + (calls == 0 ? 100 : calls * 2 / 5));
}

// One at a time. No collection runs but in `between_phases`.
void compile_and_install(Method& method, int entry_bci, FunctionRef<void()> between_phases) {
  if (installed_code(method, entry_bci) != nullptr) return;
  static std::once_flag stubs_written;
  std::call_once(stubs_written, write_stubs);
  const auto start = std::chrono::steady_clock::now();
  Compilation compilation{method, entry_bci};
  try {
    constexpr int kMostRecompilations = 40;
    if (recompilations_of(method) > kMostRecompilations) throw Bailout(Message("builder:unsettled"));
    if (method.holder->super == nullptr && method.is_constructor()) {
      throw Bailout(Message("builder:registers-finalizers"));
    }
    std::unique_ptr<CompiledMethod> code = run_phases(compilation, between_phases);
    code->not_overridden.assign(compilation.not_overridden.begin(), compilation.not_overridden.end());
    const CompiledMethod* installed = install_code(std::move(code));
    if (installed != nullptr && events::enabled()) report(compilation, *installed);
  } catch (const Bailout& bailout) {
    if (events::enabled()) report_bailout(method, bailout);
    const std::lock_guard lock(history_mutex);
    history_of(method).not_compilable = true;
  }
  statistics.compile_nanos += std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
}

// The compiler's thread is no Java thread: it has no TLAB, no roots and no place in a thread dump. It reads constants
// from the heap, so it keeps the world from being stopped during each phase.
class CompileQueue {
 public:
  // Null if the system refuses a thread.
  static CompileQueue* start() {
    constexpr size_t kStackSize = 4 * kMB;
    auto queue = std::make_unique<CompileQueue>();
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kStackSize);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    const auto serve = [](void* self) -> void* { static_cast<CompileQueue*>(self)->serve(); };
    pthread_t id = 0;
    const bool started = pthread_create(&id, &attributes, serve, queue.get()) == 0;
    pthread_attr_destroy(&attributes);
    return started ? queue.release() : nullptr;
  }

  void add(Method& method, int entry_bci) {
    const std::lock_guard lock(mutex_);
    const auto [entry, is_new] = requests_.try_emplace({&method, entry_bci});
    ++entry->second;
    if (is_new) not_empty_.notify_one();
  }

 private:
  using Task = std::pair<Method*, int>;

  [[noreturn]] void serve() {
    pthread_setname_np(pthread_self(), "newvm compiler");
    while (true) {
      const Task task = hottest();
      {
        std::unique_lock world_runs = threads::lock_list();
        compile_and_install(*task.first, task.second, [&] {
          world_runs.unlock();
          world_runs = threads::lock_list();
        });
      }
      const std::lock_guard lock(mutex_);
      requests_.erase(task);
    }
  }

  Task hottest() {
    std::unique_lock lock(mutex_);
    not_empty_.wait(lock, [&] { return !requests_.empty(); });
    return std::ranges::max_element(requests_, {}, [](const auto& entry) { return entry.second; })->first;
  }

  std::mutex mutex_;
  std::condition_variable not_empty_;
  std::map<Task, int64_t> requests_;  // how often each has been asked for while it waited
};

// Null while hot methods are compiled at once.
CompileQueue* background() {
  static const bool is_repeatable = must_be_repeatable();
  if (is_repeatable || !is_large_program()) return nullptr;
  static CompileQueue* const queue = [] {
    const bool is_free = has_spare_processor();
    // Where the program pays for a compilation itself, most of a large one's warm methods would never pay it back.
    constexpr int64_t kMoreReluctant = 10;
    if (!is_free && !was_given("CompileThreshold")) set_thresholds(flags.CompileThreshold * kMoreReluctant);
    return is_free || was_given("BackgroundCompilation") ? CompileQueue::start() : nullptr;
  }();
  // Where another processor pays, a program that has proved long gains by compiling early: the hottest go first anyway.
  constexpr uint64_t kManyMethods = 250;
  constexpr int64_t kMoreEager = 4;
  static const bool may_hasten = queue != nullptr && !was_given("CompileThreshold");
  if (may_hasten && statistics.compiled_methods >= kManyMethods) set_thresholds(flags.CompileThreshold / kMoreEager);
  return queue;
}

bool is_compilable(const Method& method) {
  const std::lock_guard lock(history_mutex);
  return !history_of(method).not_compilable;
}

}  // namespace

void open_broker() { set_thresholds(flags.tiers == Tiers::kCompileAtFirstCall ? 0 : flags.CompileThreshold); }

void request_code(Thread& thread, Method& method, int entry_bci) {
  Counter& heat = MethodData::of(method).profile.heat;
  if (!is_compilable(method)) return heat.set(INT64_MIN);
  sweep_code(thread);
  if (CompileQueue* queue = background()) {
    queue->add(method, entry_bci);
    constexpr int64_t kUntilItAsksAgain = 500;
    const Counter& threshold = entry_bci == FrameState::kEntry ? compiler->call_threshold : compiler->loop_threshold;
    return heat.set(threshold.get() - kUntilItAsksAgain);
  }
  // With less native stack than this, the compiler might overflow it, and compiled code soon would.
  constexpr size_t kStackToCompile = 192 * kKB;
  if (reinterpret_cast<Address>(__builtin_frame_address(0)) < thread.real_native_limit + kStackToCompile) return;
  static std::mutex turn;
  const std::unique_lock lock = lock_blocking(thread, turn);
  compile_and_install(method, entry_bci, [] {});
}

}  // namespace newvm::jit
