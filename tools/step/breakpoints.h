// Where `stop new`, `stop in` and `stop at` have asked to stop. Any thread may ask while the prompt changes them.
#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "vm/base/message.h"
#include "vm/object/klass.h"

namespace newvm::tools {

class Breakpoints {
 public:
  // `kind` is "new", "in" or "at", and a target without a class is in `current`. Returns what to tell the user.
  // Throws UsageError.
  Message add(const std::string& kind, std::string target, const Klass& current);
  void clear();
  // "stop new Point", for each.
  [[nodiscard]] std::vector<std::string> list();

  // The one that is hit, as list() has it; empty if none is.
  std::string at_creation(std::string_view class_name);
  std::string at_bytecode(const Method& method, int bci);

 private:
  struct Breakpoint {
    std::string command;
    std::string class_pattern;
    std::string method;  // for `stop in`
    int line = 0;        // for `stop at`

    [[nodiscard]] bool is_for_creation() const { return method.empty() && line == 0; }
    // -1 if it is not in this method.
    [[nodiscard]] int bci_in(const Method& candidate) const;
  };

  std::mutex mutex_;
  std::vector<Breakpoint> all_;
  std::atomic<int> version_{0};
};

}  // namespace newvm::tools
