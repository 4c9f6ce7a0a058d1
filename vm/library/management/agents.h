// Java agents: code that runs before `main`, and may ask the VM about objects and classes.
#pragma once

#include <string>

#include "vm/threads/thread.h"

namespace newvm::management {

// For -javaagent:JAR[=OPTIONS]: puts the jar on the class path, and calls its Premain-Class.
void run_agent(Thread& thread, const std::string& option);

}  // namespace newvm::management
