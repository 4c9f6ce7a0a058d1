// A new array that is about to be copied into or filled need not be zeroed there, provided that nothing can see it in
// between. So the allocation moves down to the copy, and lowering, which finds the two side by side, zeroes only the
// rest. HotSpot calls this a tightly coupled allocation.
//
//   b = Allocate int[] n                 Guard a != null       if it fails, the interpreter starts at the allocation
//   Guard a != null               =>     b = Allocate int[] n
//   ArrayCopy a 0 b 0 n                  ArrayCopy a 0 b 0 n
#include <algorithm>

#include "jit/compilation.h"
#include "jit/history.h"

namespace newvm::jit {
namespace {

using Cursor = std::vector<Node*>::iterator;

bool may_go_before(Node* node, const Node* allocation) {
  if (std::ranges::count(node->operands(), allocation) != 0 || node->is_volatile) return false;
  if (node->op != Op::kGuard) return node->kind() <= Kind::kPinned;
  return traps_of(*allocation->state->method).at(allocation->state->bci, Trap::kHoisted) == 0;
}

// Gives the last node that it has looked at.
Cursor sink(Cursor start) {
  const Node* allocation = *start;
  auto end = start + 1;
  while (may_go_before(*end, allocation)) ++end;
  if ((*end)->elements_overwritten_in(allocation) == nullptr) return start;
  for (Node* node : std::span(start + 1, end)) {
    if (node->op == Op::kGuard) node->guard_earlier(*allocation);
  }
  std::rotate(start, start + 1, end);
  return end;
}

}  // namespace

void sink_allocations(Graph& graph) {
  bool changed = false;
  for (Block* block : graph.blocks) {
    for (auto node = block->nodes.begin(); node != block->nodes.end(); ++node) {
      if (((*node)->op != Op::kAllocate && (*node)->op != Op::kAllocateOf) || (*node)->shape != nullptr) continue;
      const auto last = sink(node);
      changed = changed || last - node > 1;
      node = last;
    }
  }
  if (changed) graph.tidy();
}

}  // namespace newvm::jit
