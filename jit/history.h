// What the JIT remembers from one compilation to the next. All of it is guarded by one mutex, which a compilation holds
// throughout. A compilation never waits, loads a class or allocates, so the heap and the classes stand still for it.
#pragma once

#include <map>
#include <mutex>
#include <unordered_map>

#include "jit/ir/node.h"

namespace newvm::jit {

struct CompiledMethod;

struct MethodHistory {
  std::map<int, CompiledMethod*> code;  // by the loop's bci, or FrameState::kEntry; only what may still be entered
  std::map<std::pair<int, Trap>, int> traps;
  std::vector<CompiledMethod*> dependents;  // code which is right only while nothing overrides this method
  int recompilations = 0;
  bool not_compilable = false;

  [[nodiscard]] int trap_count(int bci, Trap trap) const {
    const auto found = traps.find({bci, trap});
    return found == traps.end() ? 0 : found->second;
  }
};

inline std::mutex history_mutex;

inline MethodHistory& history_of(const Method& method) {
  static auto& histories = *new std::unordered_map<const Method*, MethodHistory>;  // daemon threads outlive statics
  return histories[&method];
}

}  // namespace newvm::jit
