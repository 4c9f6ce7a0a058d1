// Which values may still be used, frame states counting as uses, where each block of a tidy graph starts and ends.
#pragma once

#include "jit/ir/graph.h"

namespace newvm::jit {

class Liveness {
 public:
  explicit Liveness(const Graph& graph);

  // Without the block's own phis.
  [[nodiscard]] List<Node*> at_start(const Block* block) const { return members(starts_[block->index]); }
  // With what the successor's phis take from this block.
  [[nodiscard]] List<Node*> at_end(const Block* block) const { return members(bits_at_end(block)); }

 private:
  using Bits = List<uint64_t>;
  [[nodiscard]] Bits bits_at_end(const Block* block) const;
  [[nodiscard]] List<Node*> members(const Bits& bits) const;

  List<Node*> nodes_;  // by id
  List<Bits> starts_;
};

}  // namespace newvm::jit
