#pragma once

#include <set>

#include "jit/ir/graph.h"

namespace newvm::jit {

// What a loop, with those inside it, may write.
struct LoopEffects {
  bool everything = false;
  std::set<int> alias_classes;

  [[nodiscard]] bool may_change(const Node& load) const {
    return everything || alias_classes.contains(load.alias_class());
  }
};

// By the index of the loop's header.
inline List<LoopEffects> find_loop_effects(const Graph& graph) {
  List<LoopEffects> effects(graph.blocks.size());
  for (const Block* block : graph.blocks) {
    for (const Block* header = block->loop; header != nullptr; header = header->outer_loop) {
      for (const Node* node : block->nodes) {
        if (node->is_barrier()) effects[header->index].everything = true;
        if (node->writes_heap()) effects[header->index].alias_classes.insert(node->alias_class());
      }
    }
  }
  return effects;
}

}  // namespace newvm::jit
