// Ctrl-C in the stepper. While the program runs, the first asks for the prompt; a second ends the process. The
// VM's own handlers would need to run Java code, which cannot happen while the prompt is up.
#pragma once

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>
#include <tuple>

namespace newvm::tools {

inline std::atomic<bool> interrupted{false};

inline bool take_interrupt() { return interrupted && interrupted.exchange(false); }

inline void let_signals_end_the_process() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::ignore = std::signal(number, SIG_DFL);
}

inline void catch_one_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) {
    constexpr std::string_view kNotice = "\nStopping at the next bytecode. If none comes, Ctrl-C again ends newvm.\n";
    std::ignore = write(STDERR_FILENO, kNotice.data(), kNotice.size());
    interrupted = true;
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace newvm::tools
