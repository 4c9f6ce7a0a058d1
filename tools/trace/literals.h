// How many objects does `new String("abc")` make? The first `ldc` of a string has the VM make a String and its byte[],
// unless an equal string is in the pool; after that it makes nothing. This watches one thread's `ldc`s and says which.
#pragma once

#include <optional>

#include "tools/trace/step.h"

namespace newvm::tools {

class LiteralWatch {
 public:
  // Notes this bytecode if it loads a string. `creation` is the one that is under way, or 0.
  void look_ahead(Thread& thread, const Method& method, int bci, int64_t creation);
  // The VM has made an object for a literal.
  void note_made() { made_ = true; }
  // Reports the bytecode before this one, if it was noted.
  void look_back(Thread& thread, int bci) {
    if (pending_) report(thread, bci);
  }

 private:
  struct Pending {
    Place place;
    int next_bci;
    int height;
    int64_t creation;
  };

  void report(Thread& thread, int bci);

  std::optional<Pending> pending_;
  bool made_ = false;
};

}  // namespace newvm::tools
