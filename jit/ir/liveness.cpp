#include "jit/ir/liveness.h"

#include <bit>

namespace newvm::jit {
namespace {

void set(List<uint64_t>& bits, const Node* node, bool live) {
  if (node->is_blockless()) return;
  const uint64_t mask = uint64_t{1} << (node->id % 64);
  bits[node->id / 64] = live ? bits[node->id / 64] | mask : bits[node->id / 64] & ~mask;
}

}  // namespace

Liveness::Liveness(const Graph& graph)
    : nodes_(graph.node_count()), starts_(graph.blocks.size(), Bits(graph.node_count() / 64 + 1)) {
  for (auto block = graph.blocks.rbegin(); block != graph.blocks.rend(); ++block) {
    Bits live = bits_at_end(*block);
    for (auto node = (*block)->nodes.rbegin(); node != (*block)->nodes.rend(); ++node) {
      set(live, nodes_[(*node)->id] = *node, false);
      for (const Node* input : (*node)->in) set(live, input, true);
    }
    for (Node* phi : (*block)->phis) set(live, nodes_[phi->id] = phi, false);
    starts_[(*block)->index] = std::move(live);
  }
  // That pass could not see round back edges. In SSA, what is live into a loop is live in all of it.
  for (const Block* block : graph.blocks) {
    const Block* header = block->is_loop_header() ? block->outer_loop : block->loop;
    if (header == nullptr) continue;
    Bits& live = starts_[block->index];
    for (size_t word = 0; word < live.size(); ++word) live[word] |= starts_[header->index][word];
  }
}

Liveness::Bits Liveness::bits_at_end(const Block* block) const {
  Bits live(starts_[0].size());
  for (const Block* to : block->successors) {
    for (size_t word = 0; word < live.size(); ++word) live[word] |= starts_[to->index][word];
    const int edge = to->index_of_predecessor(block);
    for (const Node* phi : to->phis) set(live, phi->in[edge], true);
  }
  return live;
}

List<Node*> Liveness::members(const Bits& bits) const {
  List<Node*> result;
  for (size_t word = 0; word < bits.size(); ++word) {
    for (uint64_t rest = bits[word]; rest != 0; rest &= rest - 1)
      result.push_back(nodes_[word * 64 + std::countr_zero(rest)]);
  }
  return result;
}

}  // namespace newvm::jit
