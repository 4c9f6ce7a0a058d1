// What the JIT remembers of each method from one compilation to the next.
#pragma once

#include <map>
#include <mutex>
#include <unordered_map>

#include "jit/ir/node.h"

namespace newvm::jit {

struct CompiledMethod;

// The guesses that have failed in a method's bytecode, in whatever code it was inlined.
struct TrapCounts {
  std::map<std::pair<int, Trap>, int> by_bci;

  [[nodiscard]] int at(int bci, Trap trap) const {
    const auto found = by_bci.find({bci, trap});
    return found == by_bci.end() ? 0 : found->second;
  }
};

struct MethodHistory {
  std::map<int, CompiledMethod*> code;  // by the loop's bci, or FrameState::kEntry; only what may still be entered
  TrapCounts traps;
  std::vector<CompiledMethod*> dependents;  // code which is right only while nothing overrides this method
  int recompilations = 0;
  bool not_compilable = false;
};

// Guards every history, and Method::overridden. Its holder never waits and reaches no safepoint.
inline std::mutex history_mutex;

// The caller holds history_mutex.
inline MethodHistory& history_of(const Method& method) {
  static auto& histories = *new std::unordered_map<const Method*, MethodHistory>;  // daemon threads outlive statics
  return histories[&method];
}

// These are for a compilation, beside which the program runs on. Each takes the mutex.
inline TrapCounts traps_of(const Method& method) {
  const std::lock_guard lock(history_mutex);
  return history_of(method).traps;
}

inline int recompilations_of(const Method& method) {
  const std::lock_guard lock(history_mutex);
  return history_of(method).recompilations;
}

inline bool is_overridden(const Method& method) {
  const std::lock_guard lock(history_mutex);
  return method.overridden;
}

}  // namespace newvm::jit
