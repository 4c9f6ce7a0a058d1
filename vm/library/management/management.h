// The instruments that a program, or its user, may turn on the VM: beans, agents, thread dumps, histograms and heap
// dumps. This is all that the rest of the library knows of them; none does any work until it is asked.
#pragma once

#include "vm/threads/thread.h"

namespace newvm::management {

// Before `main`: hooks into the collector, and runs each -javaagent's premain. Throws UsageError for a bad agent.
void start(Thread& thread);

// Prints what SIGQUIT asks for. The thread needs no java.lang.Thread.
void on_quit_signal(Thread& thread);

}  // namespace newvm::management
