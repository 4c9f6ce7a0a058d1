#include "jit/passes/loop.h"

#include <algorithm>

namespace newvm::jit {

Loop::Loop(const Graph& graph, Block* header) : header(header), before(header->predecessors[0]) {
  std::copy_if(graph.blocks.begin() + header->index, graph.blocks.end(), std::back_inserter(body),
               [&](const Block* block) { return block->is_in_loop(header); });
}

bool Loop::is_innermost() const {
  return std::all_of(body.begin(), body.end(), [&](const Block* block) { return block->loop == header; });
}

std::optional<CountedLoop> Loop::find_counter() const {
  const Node* test = header->terminator();
  if (test->op != Op::kIf) return std::nullopt;
  const bool stays_if_true = header->successors[0]->is_in_loop(header);
  CountedLoop loop{test->in[0], test->in[1], nullptr, stays_if_true ? test->condition : !test->condition};
  if (header->successors[1]->is_in_loop(header) == stays_if_true || loop.counter->op != Op::kPhi ||
      loop.counter->block != header || loop.counter->type != Type::kInt || !is_invariant(loop.limit) ||
      loop.stays == Condition::kEq || loop.stays >= Condition::kBelow) {
    return std::nullopt;
  }
  for (const Node* next : std::span(loop.counter->in).subspan(1)) {
    if (next->op != Op::kAdd || next->in[0] != loop.counter || !is_invariant(next->in[1])) return std::nullopt;
    if (loop.stride != nullptr && loop.stride != next->in[1]) return std::nullopt;
    loop.stride = next->in[1];
  }
  if (loop.stays == Condition::kNe && !loop.stride->is_constant(1)) return std::nullopt;
  return loop;
}

Node* limit_less(Graph& graph, Block* block, Node* limit, int64_t reach) {
  const bool rises = reach > 0;
  Node* edge = graph.constant(Type::kInt, (rises ? INT32_MIN : INT32_MAX) + reach);
  Node* safe = graph.append(block, {rises ? Op::kMax : Op::kMin, Type::kInt, {limit, edge}});
  return graph.append(block, {Op::kSub, Type::kInt, {safe, graph.constant(Type::kInt, reach)}});
}

}  // namespace newvm::jit
