// Ctrl-C in the stepper. While the program runs, the first asks for the prompt; a second ends the process. The
// VM's own handlers would need to run Java code, which cannot happen while the prompt is up.
#pragma once

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string>
#include <tuple>

#include "tools/messages/catalogue.h"

namespace newvm::tools {

inline std::atomic<bool> interrupted{false};

inline bool take_interrupt() { return interrupted && interrupted.exchange(false); }

inline void let_signals_end_the_process() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::ignore = std::signal(number, SIG_DFL);
}

inline void catch_one_interrupt() {
  static const std::string& notice = *new std::string("\n" + say("step:interrupting") + "\n");  // outlives exit()
  struct sigaction action {};
  action.sa_handler = [](int) {
    std::ignore = write(STDERR_FILENO, notice.data(), notice.size());
    interrupted = true;
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace newvm::tools
