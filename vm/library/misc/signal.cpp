// jdk.internal.misc.Signal. The library asks for Ctrl-C, SIGTERM and SIGHUP as it starts, and answers each by running
// the shutdown hooks and halting, as System.exit does.
#include <semaphore.h>

#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>
#include <tuple>

#include "vm/base/errors.h"
#include "vm/classes/strings.h"
#include "vm/creation/new.h"
#include "vm/library/boot.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/library/native.h"
#include "vm/threads/engine.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

// How the library numbers handlers, beside SIG_DFL (0) and SIG_IGN (1).
constexpr int64_t kJavaHandler = 2;
constexpr int64_t kRefused = -1;

constinit LibraryField thread_group{"java/lang/Thread", "group"};
constinit LibraryField thread_daemon{"java/lang/Thread", "daemon"};
constinit LibraryField thread_priority{"java/lang/Thread", "priority"};
constinit LibraryField group_parent{"java/lang/ThreadGroup", "parent"};

std::array<std::atomic<int>, NSIG> pending;
sem_t any_pending;
Object** system_group = nullptr;

bool asks_to_terminate(int number) { return number == SIGINT || number == SIGTERM || number == SIGHUP; }

// Next to nothing is safe in a signal handler, so a thread of its own does the work.
void note_signal(int number) {
  ++pending[number];
  sem_post(&any_pending);
}

// Signal.dispatch starts a thread for the Java handler, and a thread needs a parent to take after.
void dispatch(Thread& thread, int number) {
  constexpr std::string_view kName = "Signal Dispatcher";
  try {
    const Local self(thread, new_instance(thread, boot_class(thread, "java/lang/Thread")));
    const Local name(thread, new_string(thread, kName));
    thread_daemon.of<bool>(self.get()) = true;
    thread_priority.of<int32_t>(self.get()) = 9;
    threads::bind_main(thread, self);
    thread.set_name(std::string(kName));
    Method& constructor =
        boot_method(thread, "java/lang/Thread", "<init>", "(Ljava/lang/ThreadGroup;Ljava/lang/String;)V");
    call(thread, constructor, {self.get(), *system_group, name.get()});
    thread_daemon.of<bool>(self.get()) = true;  // the constructor has reset it
    call(thread, boot_method(thread, "jdk/internal/misc/Signal", "dispatch", "(I)V"), {number});
    threads::finish(thread);
  } catch (const JavaException&) {
    // There is no room for the handler's thread, and so none for the hooks.
    thread.exception = nullptr;
    if (asks_to_terminate(number)) halt(thread, 128 + number);
  }
}

// It becomes a VM thread only when a signal comes, so it costs start-up and safepoints nothing.
[[noreturn]] void wait_for_signals() {
  for (;;) {
    sem_wait(&any_pending);
    for (int number = 1; number < NSIG; ++number) {
      for (; pending[number] > 0; --pending[number]) {
        try {
          threads::run_attached([number](Thread& thread) { dispatch(thread, number); });
        } catch (const UsageError&) {
          if (asks_to_terminate(number) && std::signal(number, SIG_DFL) != SIG_ERR) std::ignore = std::raise(number);
        }
      }
    }
  }
}

// Signal.handle is synchronized, so there is no race. False if the system refuses a thread.
bool start_dispatcher(Thread& thread) {
  if (system_group != nullptr) return true;
  sem_init(&any_pending, 0, 0);
  try {
    std::thread(wait_for_signals).detach();
  } catch (const std::system_error&) {
    return false;
  }
  Object* group = thread_group.get(thread.java_thread);
  while (group_parent.get(group) != nullptr) group = group_parent.get(group);
  system_group = new_global_root(group);
  return true;
}

int32_t find_signal(Thread&, Object* name) {
  const std::string wanted = utf8_of(name);
  for (int number = 1; number < NSIG; ++number) {
    if (const char* known = sigabbrev_np(number); known != nullptr && wanted == known) return number;
  }
  return -1;
}

// Returns the handler it replaces.
int64_t handle(Thread& thread, int32_t number, int64_t handler) {
  if (number == SIGSEGV || number == SIGFPE || number == SIGILL || number == SIGQUIT) return kRefused;
  struct sigaction before {};
  if (sigaction(number, nullptr, &before) != 0 || !start_dispatcher(thread)) return kRefused;

  // A process that was started deaf to these, as by nohup, stays so.
  if (!asks_to_terminate(number) || before.sa_handler != SIG_IGN) {
    struct sigaction action {};
    action.sa_handler = handler == kJavaHandler ? note_signal : reinterpret_cast<sighandler_t>(handler);
    action.sa_flags = SA_RESTART;
    if (sigaction(number, &action, nullptr) != 0) return kRefused;
  }
  return before.sa_handler == note_signal ? kJavaHandler : reinterpret_cast<int64_t>(before.sa_handler);
}

void raise_signal(Thread&, int32_t number) { std::ignore = std::raise(number); }

const NativeClass kSignalNatives = {"jdk/internal/misc/Signal", native<find_signal>("findSignal0"),
                                    native<handle>("handle0"), native<raise_signal>("raise0")};

}  // namespace
}  // namespace newvm
