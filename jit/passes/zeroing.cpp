// A new array that is about to be copied into or filled need not be zeroed there, provided that nothing can see it in
// between. So the allocation moves down to the copy, and lowering, which finds the two side by side, zeroes only the
// rest. HotSpot calls this a tightly coupled allocation. A loop that sets every element, and that nothing can
// interrupt, serves as well as a copy.
//
//   b = Allocate int[] n                 Guard a != null       if it fails, the interpreter starts at the allocation
//   Guard a != null               =>     b = Allocate int[] n
//   ArrayCopy a 0 b 0 n                  ArrayCopy a 0 b 0 n
#include <algorithm>

#include "jit/compilation.h"
#include "jit/history.h"
#include "jit/passes/loop.h"

namespace newvm::jit {
namespace {

using Cursor = List<Node*>::iterator;

bool may_go_before(Node* node, const Node* allocation) {
  if (std::ranges::count(node->operands(), allocation) != 0 || node->is_volatile) return false;
  if (node->op != Op::kGuard) return node->kind() <= Kind::kPinned;
  return traps_of(*allocation->state->method).at(allocation->state->bci, Trap::kHoisted) == 0;
}

bool counts_all_indices(const CountedLoop& loop, const Node* length) {
  if (loop.rises()) {
    return loop.stays == Condition::kLt && loop.stride->is_constant(1) && loop.first()->is_constant(0) &&
           loop.limit == length;
  }
  const Node* first = loop.first();
  const bool starts_at_last = length->is_constant()
                                  ? first->is_constant(length->value - 1)
                                  : first->op == Op::kAdd && first->in[0] == length && first->in[1]->is_constant(-1);
  return starts_at_last && loop.stays == Condition::kGe && loop.stride->is_constant(-1) && loop.limit->is_constant(0);
}

// Does `next` enter a loop that stores to each element of the new array, and does nothing else with it? With no frame
// state in the loop, neither a handler nor the collector can see the array before its end.
bool enters_filling_loop(const Graph& graph, const Node* next, const Node* array) {
  const bool has_primitives = array->op == Op::kAllocate && array->klass->kind == KlassKind::kPrimitiveArray;
  if (!has_primitives || next->op != Op::kGoto) return false;
  Block* header = next->block->successors[0];
  if (!header->is_loop_header() || header->predecessors[0] != next->block) return false;
  const Loop loop(graph, header);
  const std::optional<CountedLoop> counted = loop.body.size() == 2 ? loop.find_counter() : std::nullopt;
  if (!counted || !counts_all_indices(*counted, array->in[0])) return false;
  const auto sets_element = [&](const Node* node) {
    return node->op == Op::kStore && node->has_index() && node->in[0] == array && node->in[1] == counted->counter;
  };
  const auto is_harmless = [&](const Node* node) {
    return node->state == nullptr && (sets_element(node) || std::ranges::count(node->in, array) == 0);
  };
  return std::ranges::all_of(header->phis, is_harmless) && std::ranges::all_of(header->nodes, is_harmless) &&
         std::ranges::all_of(loop.body[1]->nodes, is_harmless) &&
         std::ranges::any_of(loop.body[1]->nodes, sets_element);
}

// Gives the last node that it has looked at.
Cursor sink(const Graph& graph, Cursor start) {
  Node* allocation = *start;
  auto end = start + 1;
  while (may_go_before(*end, allocation)) ++end;
  if (enters_filling_loop(graph, *end, allocation)) {
    allocation->is_unzeroed = true;
  } else if ((*end)->elements_overwritten_in(allocation) == nullptr) {
    return start;
  }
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
      const auto last = sink(graph, node);
      changed = changed || last - node > 1;
      node = last;
    }
  }
  if (changed) graph.tidy();
}

}  // namespace newvm::jit
