#include "interpreter/fusion.h"

#include "interpreter/method_data.h"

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

// Racing threads write the same operands, and whoever sees the new operation sees them too. At worst one thread puts
// back a handler that another has just improved on.
void rewrite(const Frame& frame, Op op) {
  Instruction* ip = frame.ip;
  const auto op_of = [](Instruction* instruction) { return std::atomic_ref(instruction->op); };
  op_of(ip).store(op, std::memory_order_release);
  for (Instruction* first : {ip, ip - (ip == MethodData::of(*frame.method).entry() ? 0 : 1)}) {
    __atomic_store_n(&first->handler, handler_of(op_of(first).load(), op_of(first + 1).load()), __ATOMIC_RELEASE);
  }
}

}  // namespace newvm
