#include "jit/ir/graph.h"

#include <algorithm>
#include <utility>

namespace newvm::jit {

bool Block::is_in_loop(const Block* header) const {
  const Block* around = loop;
  while (around != nullptr && around != header) around = around->outer_loop;
  return around != nullptr;
}

bool Block::dominates(const Block* other) const {
  while (other->index > index) other = other->dominator;
  return other == this;
}

int Block::index_of_predecessor(const Block* predecessor) const {
  return static_cast<int>(std::find(predecessors.begin(), predecessors.end(), predecessor) - predecessors.begin());
}

Block* Graph::new_block(double frequency) {
  constexpr size_t kUsualNodes = 4;
  Block& block = all_blocks_.emplace_back();
  block.frequency = frequency;
  block.nodes.reserve(kUsualNodes);
  return &block;
}

Node* Graph::new_node(Node&& prototype) {
  Node& node = nodes_.emplace_back(std::move(prototype));
  node.id = next_id_++;
  node.block = nullptr;
  if (node.state == nullptr) node.operand_count = static_cast<int>(node.in.size());
  return &node;
}

Node* Graph::new_phi(Block* block, Type type, List<Node*> inputs) {
  Node* phi = new_node({Op::kPhi, type, std::move(inputs)});
  phi->block = block;
  block->phis.push_back(phi);
  // Only a phi with all its inputs can be judged, and a loop's has just the first.
  if (type != Type::kRef || phi->in.size() < 2) return phi;
  phi->non_null = std::all_of(phi->in.begin(), phi->in.end(), [](Node* input) { return input->non_null; });
  for (const Node* input : phi->in) {
    if (input->is_constant()) continue;
    const bool agrees = input->klass != nullptr && (phi->klass == nullptr || phi->klass == input->klass);
    phi->klass = agrees ? input->klass : nullptr;
    if (!agrees) break;
  }
  return phi;
}

Node* Graph::constant(Type type, int64_t bits) {
  if (type == Type::kInt || type == Type::kFloat) bits = static_cast<int32_t>(bits);
  Node*& node = constants_[{type, bits}];
  if (node == nullptr) node = new_node({.op = Op::kConstant, .type = type, .value = bits, .non_null = bits != 0});
  return node;
}

Node* Graph::object(Object** root) {
  if (*root == nullptr) return null();
  Node*& node = objects_[*root];
  if (node != nullptr) return node;
  node = new_node({.op = Op::kObject, .type = Type::kRef, .value = reinterpret_cast<int64_t>(root)});
  node->klass = (*root)->klass();
  node->non_null = true;
  return node;
}

void Graph::objects_moved() {
  for (const auto& [old, node] : std::exchange(objects_, {})) objects_[node->object()] = node;
}

Node* Graph::append(Block* block, Node prototype) {
  Node* node = new_node(std::move(prototype));
  Node* folded = node->op == Op::kCast ? node : fold(*this, node);
  if (folded != node) return folded;
  node->block = block;
  block->nodes.push_back(node);
  return node;
}

void Graph::jump(Block* from, Block* to) {
  append(from, {Op::kGoto});
  from->successors = {to};
  to->predecessors.push_back(from);
}

void Graph::branch(Block* from, Node test, Block* if_true, Block* if_false) {
  test.op = Op::kIf;
  append(from, std::move(test));
  from->successors = {if_true, if_false};
  if_true->predecessors = if_false->predecessors = {from};
}

void Graph::tidy() {
  order_blocks();
  remove_needless_phis();
  join_blocks();
  find_dominators_and_loops();
  remove_unused_nodes();
}

void Graph::order_blocks() {
  for (Block& block : all_blocks_) block.index = -1;
  blocks.clear();
  entry->index = 0;
  // Whichever successor is finished last comes first.
  for (List<Block*> path{entry}; !path.empty();) {
    Block* next = nullptr;
    for (Block* successor : path.back()->successors) {
      if (successor->index < 0 && (next == nullptr || successor->frequency <= next->frequency)) next = successor;
    }
    if (next == nullptr) {
      blocks.push_back(path.back());
      path.pop_back();
    } else {
      next->index = 0;
      path.push_back(next);
    }
  }
  std::reverse(blocks.begin(), blocks.end());
  for (size_t i = 0; i < blocks.size(); ++i) blocks[i]->index = static_cast<int>(i);

  for (Block* block : blocks) {
    for (auto i = std::ssize(block->predecessors) - 1; i >= 0; --i) {
      const Block* from = block->predecessors[i];
      if (from->index >= 0 && std::count(from->successors.begin(), from->successors.end(), block) != 0) continue;
      block->predecessors.erase(block->predecessors.begin() + i);
      for (Node* phi : block->phis) phi->in.erase(phi->in.begin() + i);
    }
    for (Node* phi : block->phis) phi->operand_count = static_cast<int>(phi->in.size());
  }
}

void Graph::join_blocks() {
  std::erase_if(blocks, [](Block* block) {
    if (block->predecessors.size() != 1 || block->predecessors[0]->successors.size() != 1) return false;
    Block* into = block->predecessors[0];
    into->nodes.pop_back();
    for (Node* node : block->nodes) into->nodes.emplace_back(node)->block = into;
    into->successors = block->successors;
    for (Block* next : block->successors)
      std::replace(next->predecessors.begin(), next->predecessors.end(), block, into);
    block->index = -1;
    return true;
  });
  for (size_t i = 0; i < blocks.size(); ++i) blocks[i]->index = static_cast<int>(i);
}

void Graph::find_dominators_and_loops() {
  // With no way into a loop but its header, back edges change no dominator, and one pass is enough.
  for (Block* block : blocks) {
    block->dominator = block->loop = block->outer_loop = nullptr;
    for (Block* from : block->predecessors) {
      if (from->index >= block->index) continue;
      Block* common = block->dominator != nullptr ? block->dominator : from;
      while (common != from) {
        Block*& deeper = common->index > from->index ? common : from;
        deeper = deeper->dominator;
      }
      block->dominator = common;
    }
  }
  // Inner loops first, each by walking back from its back edges.
  for (auto header = blocks.rbegin(); header != blocks.rend(); ++header) {
    List<Block*> work;
    for (Block* from : (*header)->predecessors) {
      if (from->index >= (*header)->index) work.push_back(from);
    }
    if (!work.empty()) (*header)->loop = *header;
    while (!work.empty()) {
      Block* block = work.back();
      work.pop_back();
      if (block->loop == nullptr) {
        block->loop = *header;
        work.insert(work.end(), block->predecessors.begin(), block->predecessors.end());
        continue;
      }
      Block* inner = block->loop;
      while (inner->outer_loop != nullptr) inner = inner->outer_loop;
      if (inner == *header) continue;
      inner->outer_loop = *header;
      work.push_back(inner->predecessors[0]);
    }
  }
}

void Graph::remove_needless_phis() {
  const auto is_needless = [](Node* phi) {
    Node* only = nullptr;
    for (Node* input : phi->in) {
      input = resolved(input);
      if (input == phi || input == only) continue;
      if (only != nullptr) return false;
      only = input;
    }
    phi->replacement = only;
    return true;
  };
  for (size_t removed = 1; removed != 0;) {
    removed = 0;
    for (Block* block : blocks) removed += std::erase_if(block->phis, is_needless);
  }
}

void Graph::remove_unused_nodes() {
  List<char> used(next_id_);
  List<Node*> work;
  work.reserve(next_id_);
  const auto use = [&](Node* node) {
    if (node->is_blockless() || used[node->id] != 0) return;
    used[node->id] = 1;
    work.push_back(node);
  };
  for (Block* block : blocks) {
    for (Node* node : block->nodes) {
      if (node->kind() >= Kind::kEffect || node->is_volatile) use(node);
    }
  }
  while (!work.empty()) {
    Node* node = work.back();
    work.pop_back();
    for (Node*& input : node->in) use(input = resolved(input));
  }
  next_id_ = 0;
  for (Block* block : blocks) {
    for (List<Node*>* list : {&block->phis, &block->nodes}) {
      std::erase_if(*list, [&](const Node* node) { return used[node->id] == 0; });
      for (Node* node : *list) node->id = next_id_++;
    }
  }
}

}  // namespace newvm::jit
