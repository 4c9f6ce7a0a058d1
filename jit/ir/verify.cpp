// Checks of the graph, run after every pass in a debug build.
#include <fmt/format.h>

#include <algorithm>

#include "jit/ir/graph.h"

namespace newvm::jit {
namespace {

size_t state_size(const Node& node) {
  size_t size = 0;
  for (const FrameState* frame = node.state.get(); frame != nullptr; frame = frame->caller.get()) {
    size += frame->slots.size();
  }
  for (const VirtualObject& object : node.virtuals) size += object.id->shape->members.size() + 1;
  return size;
}

// Null if the node is sound.
const char* fault_of(const Graph& graph, const Block* block, const Node* node) {
  if (node->block != block) return "is in another block than it says";
  if ((node->kind() == Kind::kTerminator) != (node == block->terminator())) return "is not where a terminator belongs";
  if (node->in.size() != node->operand_count + state_size(*node)) return "has inputs that its state does not explain";
  const bool is_phi = node->op == Op::kPhi;
  if (is_phi && node->in.size() != block->predecessors.size()) return "has not one input for each predecessor";
  for (size_t i = 0; i < node->in.size(); ++i) {
    const Node* input = node->in[i];
    if (input->type == Type::kVoid || (is_phi && input->type != node->type)) return "has an input of the wrong type";
    if (input->is_virtual()) {
      if (static_cast<int>(i) < node->operand_count) return "operates on a virtual object";
      const auto describes = [&](const VirtualObject& object) { return object.id == input; };
      if (std::none_of(node->virtuals.begin(), node->virtuals.end(), describes)) return "cannot rebuild an object";
    }
    if (input->is_blockless()) continue;
    const Block* home = input->block;
    if (home == nullptr || home->index < 0 || graph.blocks[home->index] != home) return "uses a removed node";
    if (!home->dominates(is_phi ? block->predecessors[i] : block) || (!is_phi && input->id >= node->id)) {
      return "uses a value that is not defined on every path to it";
    }
  }
  if (node->op == Op::kIf &&
      (block->successors[0]->predecessors.size() != 1 || block->successors[1]->predecessors.size() != 1)) {
    return "leads straight to a merge";
  }
  for (size_t i = 0; node->op == Op::kGoto && i < block->successors[0]->predecessors.size(); ++i) {
    const Block* to = block->successors[0];
    if (to->is_loop_header() && to->dominates(to->predecessors[i]) == (i == 0)) return "enters a loop from the side";
  }
  return nullptr;
}

}  // namespace

void verify(const Graph& graph, std::string_view pass) {
  for (const Block* block : graph.blocks) {
    for (const List<Node*>* list : {&block->phis, &block->nodes}) {
      for (const Node* node : *list) {
        const char* fault = fault_of(graph, block, node);
        if (fault == nullptr) continue;
        throw std::logic_error(fmt::format("{}\nafter {}, {} {}", to_string(graph), pass, name_of(*node), fault));
      }
    }
  }
}

}  // namespace newvm::jit
