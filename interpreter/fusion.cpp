// Saves dispatches. No instruction is added or removed, so every jump stays right: a fused instruction does its own
// work and its followers', and the followers remain for whoever jumps to them.
#include "interpreter/decoder.h"

namespace newvm {

void fuse(std::span<Instruction> code, std::span<Op> ops) {
  // javac ends a loop with a jump back to its test. Repeating the test there makes one jump of two.
  for (size_t i = 0; i < code.size(); ++i) {
    if (ops[i] != Op::kGoto) continue;
    Instruction* test = code[i].target;
    const Op test_op = ops[test - code.data()];
    if (!is_conditional(test_op) || test->target != &code[i] + 1) continue;
    ops[i] = opposite(test_op);
    code[i].a = test->a;
    code[i].b = test->b;
    code[i].target = test + 1;
  }

  const auto follows = [&](size_t i, Op op) { return i + 1 < ops.size() && ops[i + 1] == op; };
  for (size_t i = 0; i < code.size(); ++i) {
    if (ops[i] == Op::kMove && follows(i, Op::kMove)) {
      ops[i] = follows(i + 1, Op::kMove) ? Op::kMoveMoveMove : Op::kMoveMove;
    } else if (ops[i] == Op::kIaddConstant && follows(i, Op::kIfLt)) {
      ops[i] = Op::kAddThenIfLt;
    } else if (ops[i] == Op::kIaddConstant && follows(i, Op::kIfLtConstant)) {
      ops[i] = Op::kAddThenIfLtConstant;
    }
  }
}

}  // namespace newvm
