#include "vm/library/management/lock_depth.h"

#include <deque>

#include "vm/classfile/bytecodes.h"

namespace newvm::management {

// Any path will do, for compilers nest their locks.
int locks_held_at(const Method& method, int bci) {
  const int own = method.is(kAccSynchronized) ? 1 : 0;
  if (bci < 0 || !method.has_bytecode()) return own;
  const Code& code = method.code();
  std::vector<int> depths(code.bytes.size(), -1);
  std::deque<int> work;
  const auto reach = [&](int target, int depth) {
    if (depths[target] >= 0) return;
    depths[target] = std::max(depth, 0);
    work.push_back(target);
  };
  for (reach(0, 0); !work.empty(); work.pop_front()) {
    const Bytecode bytecode = read_bytecode(code.bytes, work.front());
    const int before = depths[bytecode.bci];
    const int after = before + (bytecode.op == Opcode::kMonitorenter  ? 1
                                : bytecode.op == Opcode::kMonitorexit ? -1
                                                                      : 0);
    if (bytecode.falls_through()) reach(bytecode.next, after);
    for (const int target : branch_targets(code.bytes, bytecode)) reach(target, after);
    for (const ExceptionHandler& handler : code.handlers) {
      if (bytecode.bci < handler.start || bytecode.bci >= handler.end) continue;
      reach(handler.handler, before);
      if (handler.catch_index == 0) break;
    }
  }
  return own + std::max(depths[bci], 0);
}

}  // namespace newvm::management
