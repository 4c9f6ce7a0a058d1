#include "interpreter/fusion.h"

namespace newvm {

void shorten_jumps(std::span<Instruction> code) {
  for (Instruction& jump : code) {
    if (jump.op != Op::kGoto) continue;
    if (jump.target->op == Op::kReturn || jump.target->op == Op::kReturnVoid) {
      jump.op = jump.target->op;
      jump.a = jump.target->a;
      continue;
    }
    Instruction* test = jump.target;
    const std::optional<Op> reversed = opposite(test->op);
    if (!reversed || test->target != &jump + 1) continue;
    jump.op = *reversed;
    jump.a = test->a;
    jump.b = test->b;
    jump.target = test + 1;
  }
}

void choose_handlers(std::span<Instruction> code) {
  for (size_t i = 0; i < code.size(); ++i) {
    code[i].handler = i + 1 < code.size() ? handler_of(code[i].op, code[i + 1].op) : handler_of(code[i].op);
  }
}

}  // namespace newvm
