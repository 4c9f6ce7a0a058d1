// What the passes need to know of one loop.
#pragma once

#include "jit/ir/graph.h"

namespace newvm::jit {

// `for (counter = first; counter STAYS limit; counter += stride)`, tested in the header.
struct CountedLoop {
  Node *counter, *limit, *stride;
  Condition stays;

  [[nodiscard]] Node* first() const { return counter->in[0]; }
  [[nodiscard]] bool rises() const { return stays != Condition::kGe && stays != Condition::kGt; }
};

struct Loop {
  Loop(const Graph& graph, Block* header);

  [[nodiscard]] bool is_invariant(const Node* node) const {
    return node->is_blockless() || !node->block->is_in_loop(header);
  }
  [[nodiscard]] bool is_usual(const Block* block) const {
    constexpr double kShareOfRounds = 0.05;
    return block->frequency >= header->frequency * kShareOfRounds;
  }
  [[nodiscard]] bool is_innermost() const;
  [[nodiscard]] std::optional<CountedLoop> find_counter() const;

  Block* const header;
  Block* const before;  // which ends in the jump into the loop
  List<Block*> body;    // in the graph's order, so the header first
};

// The limit for a counter that is to stay `reach` short of `limit`. Where that would wrap, no counter is within it.
Node* limit_less(Graph& graph, Block* block, Node* limit, int64_t reach);

}  // namespace newvm::jit
