#include "interpreter/bytecode_map.h"

namespace newvm {

BytecodeMap::BytecodeMap(const Code& code, const ConstantPool& pool) : entries_(code.bytes.size() + 1) {
  std::vector<int> work;
  const auto reach = [&](int bci, int depth) {
    Entry& entry = entries_[bci];
    if (entry.reachable) return false;
    entry.reachable = true;
    entry.depth = static_cast<uint16_t>(depth);
    return true;
  };
  const auto jump = [&](const Bytecode& from, int target, int depth) {
    Entry& entry = entries_[target];
    entry.label = true;
    if (target <= from.bci) entry.loop_head = true;
    if (from.is_switch()) entry.switch_case = true;
    if (reach(target, depth)) work.push_back(target);
  };
  const auto follow = [&](int start) {
    for (int bci = start;;) {
      const Bytecode bytecode = read_bytecode(code.bytes, bci);
      if (bytecode.op == Opcode::kJsr || bytecode.op == Opcode::kJsrW) return;
      const StackEffect effect = stack_effect(bytecode, pool);
      const int depth = entries_[bci].depth - effect.pops + effect.pushes;
      if (bytecode.is_switch()) {
        for (const int target : branch_targets(code.bytes, bytecode)) jump(bytecode, target, depth);
      } else if (bytecode.is_conditional() || bytecode.op == Opcode::kGoto) {
        jump(bytecode, bytecode.target, depth);
      }
      if (!bytecode.falls_through() || !reach(bytecode.next, depth)) return;
      bci = bytecode.next;
    }
  };

  reach(0, 0);
  follow(0);
  // A handler that guards only dead code is dead too, and no verifier has looked at it.
  for (bool grew = true; grew;) {
    while (!work.empty()) {
      const int bci = work.back();
      work.pop_back();
      follow(bci);
    }
    grew = false;
    if (code.handlers.empty()) break;
    std::vector<int> reachable_before(entries_.size());
    for (size_t bci = 1; bci < entries_.size(); ++bci) {
      reachable_before[bci] = reachable_before[bci - 1] + (entries_[bci - 1].reachable ? 1 : 0);
    }
    for (const ExceptionHandler& handler : code.handlers) {
      if (reachable_before[handler.start] == reachable_before[handler.end]) continue;
      entries_[handler.handler].label = true;
      if (!reach(handler.handler, 1)) continue;
      work.push_back(handler.handler);
      grew = true;
    }
  }
}

}  // namespace newvm
