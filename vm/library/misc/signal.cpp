// jdk.internal.misc.Signal. The library asks for Ctrl-C, SIGTERM and SIGHUP as it starts, and answers each by running
// the shutdown hooks and halting, as System.exit does.
#include "vm/library/misc/signal.h"

#include <semaphore.h>

#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>
#include <tuple>

#include "vm/base/errors.h"
#include "vm/classes/strings.h"
#include "vm/creation/new.h"
#include "vm/library/halt.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/library/management/management.h"
#include "vm/library/native.h"
#include "vm/threads/engine.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

// How the library numbers handlers, beside SIG_DFL (0) and SIG_IGN (1).
constexpr int64_t kJavaHandler = 2;
constexpr int64_t kRefused = -1;

std::array<std::atomic<int>, NSIG> pending;
sem_t any_pending;
bool is_dispatching = false;

bool asks_to_terminate(int number) { return number == SIGINT || number == SIGTERM || number == SIGHUP; }

// Next to nothing is safe in a signal handler, so a thread of its own does the work.
void note_signal(int number) {
  ++pending[number];
  sem_post(&any_pending);
}

void ignore_signal(int /*number*/) {}

void on_bus_error(int number, siginfo_t* cause, void* /*context*/) {
  if (mapping_fault_exit != nullptr && cause->si_code == BUS_ADRERR) siglongjmp(*mapping_fault_exit, 1);
  std::ignore = std::signal(number, SIG_DFL);
  std::ignore = std::raise(number);
}

void set_handler(int number, sighandler_t handler, int options) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = options;
  sigaction(number, &action, nullptr);
}

// Signal.dispatch starts a thread for the Java handler, and a thread needs a parent to take after.
void dispatch(Thread& thread, int number) {
  if (number == SIGQUIT) return management::on_quit_signal(thread);
  try {
    threads::adopt(thread, threads::system_group(), "Signal Dispatcher", true);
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
bool start_dispatcher() {
  if (is_dispatching) return true;
  try {
    std::thread(wait_for_signals).detach();
  } catch (const std::system_error&) {
    return false;
  }
  is_dispatching = true;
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
int64_t handle(Thread&, int32_t number, int64_t handler) {
  if (number == SIGSEGV || number == SIGFPE || number == SIGILL || number == SIGBUS || number == SIGQUIT)
    return kRefused;
  struct sigaction before {};
  if (sigaction(number, nullptr, &before) != 0 || !start_dispatcher()) return kRefused;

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

int wakeup_signal() { return SIGRTMAX - 2; }

void install_signal_handlers() {
  sem_init(&any_pending, 0, 0);
  // A write to a closed pipe or beyond the limit on a file's size is an IOException. HotSpot keeps SIGUSR2 for itself.
  for (const int number : {SIGPIPE, SIGXFSZ, SIGUSR2}) set_handler(number, ignore_signal, SA_RESTART);
  set_handler(wakeup_signal(), ignore_signal, 0);
  set_handler(SIGQUIT, note_signal, SA_RESTART);
  struct sigaction action {};
  action.sa_sigaction = on_bus_error;
  action.sa_flags = SA_SIGINFO | SA_NODEFER;  // the jump does not restore the mask
  sigaction(SIGBUS, &action, nullptr);

  // The parent may have left any of them blocked.
  sigset_t needed;
  sigemptyset(&needed);
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGBUS, SIGTERM, wakeup_signal()}) sigaddset(&needed, number);
  pthread_sigmask(SIG_UNBLOCK, &needed, nullptr);
}

}  // namespace newvm
