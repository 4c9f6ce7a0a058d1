// Removes whatever a dominating node has done already: the same computation, the same load with no store between, the
// same check. It folds as it goes, so branches that have become certain disappear too.
//
//   Guard p != null; x = Load p.x               Guard p != null; x = Load p.x
//   Store p.y = x + 1                     =>    y = x + 1; Store p.y = y
//   Guard p != null; Return p.x + p.y           Return x + y
#include <algorithm>

#include "jit/compilation.h"
#include "jit/passes/loop_effects.h"

namespace newvm::jit {
namespace {

// Nodes with equal keys have equal values.
struct Key {
  Op op;
  Type type;
  int variant;  // the condition or access
  int version;  // of the memory that a load reads
  int64_t value;
  const void* x;
  const void* y;
  bool operator==(const Key&) const = default;
};

struct KeyHash {
  size_t operator()(const Key& key) const {
    const size_t operands = reinterpret_cast<size_t>(key.x) * 31 + reinterpret_cast<size_t>(key.y);
    return ((operands * 31 + key.value) * 31 + key.version) * 31 + static_cast<size_t>(key.op);
  }
};

// Each store gives its alias class a new version, and each barrier all of them.
struct MemoryVersions {
  int of_the_rest = 0;
  Map<int, int> by_alias_class;

  [[nodiscard]] int of(int alias_class) const {
    const auto found = by_alias_class.find(alias_class);
    return found == by_alias_class.end() ? of_the_rest : found->second;
  }
};

class ValueNumbering {
 public:
  explicit ValueNumbering(Graph& graph)
      : graph_(graph), loop_effects_(find_loop_effects(graph)), memory_at_end_(graph.blocks.size()) {
    known_.reserve(graph.node_count());
  }

  // True if the blocks have changed, which may let a further run find more.
  bool run() {
    for (Block* block : graph_.blocks) {
      block_ = block;
      enter_block();
      List<Node*> kept;
      kept.reserve(block->nodes.size());
      for (Node* node : block->nodes) {
        for (Node*& input : node->in) input = resolved(input);
        if (visit(node)) kept.push_back(node);
        if (node->kind() == Kind::kTerminator) break;
      }
      block->nodes = std::move(kept);
      memory_at_end_[block->index] = memory_;
    }
    graph_.tidy();
    return reshaped_;
  }

 private:
  void enter_block() {
    if (block_->predecessors.empty()) return;
    memory_ = memory_at_end_[block_->predecessors[0]->index];
    if (block_->is_loop_header()) {
      const LoopEffects& effects = loop_effects_[block_->index];
      for (const int alias_class : effects.alias_classes) memory_.by_alias_class[alias_class] = ++versions_;
      if (effects.everything) memory_ = {++versions_};
      return;
    }
    for (const Block* from : block_->predecessors) {
      const MemoryVersions& other = memory_at_end_[from->index];
      if (other.of_the_rest != memory_.of_the_rest) {
        memory_ = {++versions_};
        return;
      }
      for (const auto& [alias_class, version] : other.by_alias_class) {
        memory_.by_alias_class.try_emplace(alias_class, memory_.of_the_rest);
      }
      for (auto& [alias_class, version] : memory_.by_alias_class) {
        if (version != other.of(alias_class)) version = ++versions_;
      }
    }
  }

  // False if the node is not needed.
  bool visit(Node* node) {
    if (node->op == Op::kGuard || node->op == Op::kIf) return visit_test(node);
    if (node->op == Op::kLoadKlass && is_known(Condition::kNe, node->in[0], graph_.null())) node->value = 0;
    if (Node* simpler = fold(graph_, node); simpler != node) return replace(node, simpler);
    if (node->is_barrier()) {
      memory_ = {++versions_};
    } else if (node->writes_heap()) {
      memory_.by_alias_class[node->alias_class()] = ++versions_;
      if (node->op != Op::kStore) return true;
      Node* stored = node->in[node->operand_count - 1];
      remember(memory_key(node, stored->type), block_, stored);
    } else if (node->op == Op::kSelect || node->type == Type::kVector) {
      return true;  // a key cannot tell these apart
    } else if (node->op == Op::kLoad || node->kind() == Kind::kPure || node->kind() == Kind::kChecked) {
      const Key key = node->op == Op::kLoad ? memory_key(node, node->type) : value_key(node);
      if (Node* same = find(key)) return replace(node, same);
      remember(key, block_, node);
    }
    return true;
  }

  bool visit_test(Node* test) {
    std::optional<bool> outcome = decide(graph_, test);
    if (!outcome && find(test_key(test, test->condition)) != nullptr) outcome = true;
    if (!outcome && find(test_key(test, !test->condition)) != nullptr) outcome = false;
    if (!outcome && test->op == Op::kIf && is_pointless()) outcome = true;
    if (!outcome) {
      if (test->op == Op::kIf) learn(test, !test->condition, block_->successors[1]);
      learn(test, test->condition, test->op == Op::kIf ? block_->successors[0] : block_);
      return true;
    }
    if (test->op == Op::kGuard && *outcome) return false;
    if (test->op == Op::kIf) {
      block_->successors = {block_->successors[*outcome ? 0 : 1]};
      block_->successors[0]->frequency = block_->frequency;
    } else {
      block_->successors.clear();
    }
    test->op = test->op == Op::kIf ? Op::kGoto : Op::kDeoptimize;
    for (const int operand : {1, 0}) test->remove_operand(operand);
    reshaped_ = true;
    return true;
  }

  // Do both ways out of this block lead straight to one place, with the same values?
  [[nodiscard]] bool is_pointless() const {
    const Block* left = block_->successors[0];
    const Block* right = block_->successors[1];
    if (left->nodes.size() != 1 || right->nodes.size() != 1 || left->terminator()->op != Op::kGoto ||
        left->successors != right->successors) {
      return false;
    }
    const Block* merge = left->successors[0];
    return std::all_of(merge->phis.begin(), merge->phis.end(), [&](Node* phi) {
      return resolved(phi->in[merge->index_of_predecessor(left)]) ==
             resolved(phi->in[merge->index_of_predecessor(right)]);
    });
  }

  void learn(Node* test, Condition condition, Block* where) {
    remember(test_key(test, condition), where, test);
    if (condition == Condition::kEq && test->in[0]->op == Op::kLoadKlass && test->in[1]->is_constant()) {
      remember(value_key(test->in[0]), where, test->in[1]);
    }
  }

  bool is_known(Condition condition, Node* x, Node* y) {
    return find({Op::kGuard, Type::kVoid, static_cast<int>(condition), 0, 0, x, y}) != nullptr;
  }
  static Key test_key(const Node* test, Condition condition) {
    const int64_t unordered = is_floating_point(test->in[0]->type) ? test->value : 0;
    return {Op::kGuard, Type::kVoid, static_cast<int>(condition), 0, unordered, test->in[0], test->in[1]};
  }
  [[nodiscard]] Key memory_key(const Node* access, Type type) const {
    return {Op::kLoad,
            type,
            static_cast<int>(access->access),
            memory_.of(access->alias_class()),
            access->value,
            access->in[0],
            access->has_index() ? access->in[1] : nullptr};
  }
  static Key value_key(const Node* node) {
    const int variant = node->op == Op::kSetIf ? static_cast<int>(node->condition) : static_cast<int>(node->access);
    const void* second = node->operand_count > 1 ? static_cast<const void*>(node->in[1]) : node->method;
    return {node->op, node->type, variant, 0, node->value, node->in[0], second};
  }

  static bool replace(Node* node, Node* by) {
    node->replacement = by;
    return false;
  }
  void remember(const Key& key, const Block* from_here_on, Node* value) {
    known_[key].emplace_back(from_here_on, value);
  }
  Node* find(const Key& key) const {
    const auto found = known_.find(key);
    if (found == known_.end()) return nullptr;
    for (auto entry = found->second.rbegin(); entry != found->second.rend(); ++entry) {
      if (entry->first->dominates(block_)) return entry->second;
    }
    return nullptr;
  }

  Graph& graph_;
  const List<LoopEffects> loop_effects_;
  List<MemoryVersions> memory_at_end_;
  HashMap<Key, List<std::pair<const Block*, Node*>>, KeyHash> known_;
  Block* block_ = nullptr;
  MemoryVersions memory_;
  int versions_ = 0;
  bool reshaped_ = false;
};

}  // namespace

void number_values(Graph& graph) {
  constexpr int kMostRuns = 4;
  for (int run = 0; run < kMostRuns; ++run) {
    if (!ValueNumbering(graph).run()) break;
  }
}

}  // namespace newvm::jit
