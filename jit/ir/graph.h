// The blocks of one compilation.
//
// Two things always hold, and spare every pass a case: both successors of an If have no other predecessor, and a loop
// is entered only at its header, from that block's first predecessor.
#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "jit/ir/node.h"

namespace newvm::jit {

// The method stays in the interpreter, for the reason given.
class Bailout : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  explicit Bailout(Message why) : std::runtime_error(voice.english(why)), reason(std::move(why)) {}
  Message reason;
};

struct Block {
  List<Node*> phis;   // with an input for each predecessor
  List<Node*> nodes;  // the last is the terminator
  List<Block*> predecessors;
  List<Block*> successors;  // of an If: where its condition holds, then where it does not
  double frequency = 1;     // for each run of the compiled method

  // Set by Graph::tidy().
  int index = -1;  // in Graph::blocks
  Block* dominator = nullptr;
  Block* loop = nullptr;        // the header of the innermost loop that this block is in, perhaps itself
  Block* outer_loop = nullptr;  // of a header

  [[nodiscard]] Node* terminator() const { return nodes.back(); }
  [[nodiscard]] bool is_loop_header() const { return loop == this; }
  [[nodiscard]] bool is_in_loop(const Block* header) const;
  [[nodiscard]] bool dominates(const Block* other) const;
  [[nodiscard]] int index_of_predecessor(const Block* predecessor) const;
};

class Graph {
  Arena arena_;  // first, for all else is in it

 public:
  Block* entry = nullptr;
  List<Block*> blocks;  // in reverse post-order, with the likelier way out of a branch first

  Block* new_block(double frequency);
  // In no block yet. All of the prototype's inputs are operands, unless it has a state already.
  Node* new_node(Node&& prototype);
  Node* new_phi(Block* block, Type type, List<Node*> inputs);
  Node* constant(Type type, int64_t bits);
  Node* int_constant(int32_t value) { return constant(Type::kInt, value); }
  Node* null() { return constant(Type::kRef, 0); }
  Node* pointer(const void* address) { return constant(Type::kLong, reinterpret_cast<int64_t>(address)); }
  Node* object(Object** root);
  // After a safepoint.
  void objects_moved();
  const std::string* keep(std::string text) { return &texts_.emplace_back(std::move(text)); }
  const Message* keep(Message message) { return &messages_.emplace_back(std::move(message)); }

  // Adds the node to the block, unless it folds to one that is there already. Gives whichever has its value.
  Node* append(Block* block, Node prototype);
  // These end the block.
  void jump(Block* from, Block* to);
  void branch(Block* from, Node test, Block* if_true, Block* if_false);

  // After any change of shape: drops unreachable blocks, needless phis and unused nodes, follows replacements, joins
  // blocks, and works out order, dominators and loops. Nodes in blocks then have the ids below node_count().
  void tidy();
  [[nodiscard]] bool has_loops() const { return std::ranges::any_of(blocks, &Block::is_loop_header); }
  [[nodiscard]] int node_count() const { return next_id_; }
  [[nodiscard]] size_t nodes_ever_made() const { return nodes_.size(); }

 private:
  void order_blocks();
  void join_blocks();
  void find_dominators_and_loops();
  void remove_needless_phis();
  void remove_unused_nodes();

  Deque<Node> nodes_;
  Deque<Block> all_blocks_;
  Deque<std::string> texts_;
  Deque<Message> messages_;
  Map<std::pair<Type, int64_t>, Node*> constants_;
  Map<Object*, Node*> objects_;  // objects move only between phases
  int next_id_ = 0;
};

inline Node* resolved(Node* node) {
  while (node->replacement != nullptr) node = node->replacement;
  return node;
}

// fold.cpp: a simpler node with the same value, or the node itself, perhaps rewritten.
Node* fold(Graph& graph, Node* node);
// Whether the condition of an If, Guard or SetIf holds, if that is certain. It may rewrite the node.
std::optional<bool> decide(Graph& graph, Node* node);

// verify.cpp: throws std::logic_error, naming the pass, if the graph breaks a rule.
void verify(const Graph& graph, std::string_view pass);
// printer.cpp.
std::string name_of(const Node& node);
std::string to_string(const Graph& graph);

}  // namespace newvm::jit
