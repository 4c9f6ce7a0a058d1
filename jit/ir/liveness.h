// Which values may still be used, frame states counting as uses, where each block of a tidy graph starts and ends.
#pragma once

#include "jit/ir/graph.h"

namespace newvm::jit {

class Liveness {
 public:
  explicit Liveness(const Graph& graph);

  // Without the block's own phis.
  [[nodiscard]] std::vector<Node*> at_start(const Block* block) const { return members(starts_[block->index]); }
  // With what the successor's phis take from this block.
  [[nodiscard]] std::vector<Node*> at_end(const Block* block) const { return members(bits_at_end(block)); }

 private:
  using Bits = std::vector<uint64_t>;
  [[nodiscard]] Bits bits_at_end(const Block* block) const;
  [[nodiscard]] std::vector<Node*> members(const Bits& bits) const;

  std::vector<Node*> nodes_;  // by id
  std::vector<Bits> starts_;
};

}  // namespace newvm::jit
