// A constant has no register, and is made anew at each use. For an object or a floating-point number that takes two
// instructions, so a loop gets a value that holds it. Nothing folds through such a value: this pass comes after all
// that fold.
//
//   loop: x = x * #0.5      =>      half = Hold #0.5
//                                   loop: x = x * half
#include "jit/compilation.h"
#include "jit/passes/loop.h"

namespace newvm::jit {

void hold_loop_constants(Graph& graph) {
  bool changed = false;
  for (Block* header : graph.blocks) {
    if (!header->is_loop_header() || header->outer_loop != nullptr) continue;
    const Loop loop(graph, header);
    Map<Node*, Node*> held;
    Node* jump = loop.before->terminator();
    loop.before->nodes.pop_back();
    for (const Block* block : loop.body) {
      if (!loop.is_usual(block)) continue;
      for (Node* node : block->nodes) {
        for (Node*& operand : node->operands()) {
          const bool is_number =
              operand->is_constant() && is_floating_point(operand->type) && node->op != Op::kAllocate;
          if (operand->op != Op::kObject && !is_number) continue;
          Node*& holder = held[operand];
          if (holder == nullptr) holder = graph.append(loop.before, {Op::kHold, operand->type, {operand}});
          operand = holder;
        }
      }
    }
    loop.before->nodes.push_back(jump);
    changed = changed || !held.empty();
  }
  if (changed) graph.tidy();
}

}  // namespace newvm::jit
