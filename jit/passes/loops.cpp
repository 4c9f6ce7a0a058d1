// Moves out of each loop what is the same in every round, and replaces the range checks of a counted loop by checks of
// its bounds. A check made before the loop may fail where the loop itself would not have; the frame then goes on in the
// interpreter from the loop's start, and the next compilation leaves this loop's checks where they are.
#include <algorithm>

#include "jit/compilation.h"
#include "jit/history.h"
#include "jit/passes/loop_effects.h"

namespace newvm::jit {
namespace {

class LoopOptimizer {
 public:
  LoopOptimizer(Graph& graph, Block* header, const LoopEffects& effects)
      : graph_(graph), header_(header), effects_(effects), before_(header->predecessors[0]) {
    const auto checkpoint = std::find_if(before_->nodes.rbegin(), before_->nodes.rend(),
                                         [](const Node* node) { return node->op == Op::kCheckpoint; });
    entry_state_ = *checkpoint;
    may_guess_ = history_of(*entry_state_->state->method).trap_count(entry_state_->state->bci, Trap::kHoisted) == 0;
    std::copy_if(graph.blocks.begin() + header->index, graph.blocks.end(), std::back_inserter(body_),
                 [&](const Block* block) { return block->is_in_loop(header); });
  }

  void run() {
    Node* jump = before_->terminator();
    before_->nodes.pop_back();
    hoist_invariants();
    if (may_guess_) remove_range_checks();
    before_->nodes.push_back(jump);
  }

 private:
  [[nodiscard]] bool is_invariant(const Node* node) const {
    return node->is_blockless() || !node->block->is_in_loop(header_);
  }
  [[nodiscard]] bool is_usual(const Block* block) const {
    constexpr double kShareOfRounds = 0.05;
    return block->frequency >= header_->frequency * kShareOfRounds;
  }

  // A load of something invariant is made safe by tests of invariant values. So once such a test has stayed in the
  // loop, the loads after it stay too.
  void hoist_invariants() {
    std::vector<bool> tested_at_end(graph_.blocks.size());
    for (Block* block : body_) {
      bool tested = std::any_of(block->predecessors.begin(), block->predecessors.end(),
                                [&](const Block* from) { return tested_at_end[from->index]; });
      std::erase_if(block->nodes, [&](Node* node) {
        const std::span<Node*> operands = node->operands();
        if (!std::all_of(operands.begin(), operands.end(), [&](Node* input) { return is_invariant(input); }))
          return false;
        const bool may_move = node->kind() == Kind::kPure || (!tested && is_safe_once_checked(node));
        if (!may_move || !is_usual(block)) {
          tested = tested || node->op == Op::kGuard || node->op == Op::kIf;
          return false;
        }
        if (node->op == Op::kGuard) use_entry_state(*node);
        node->block = before_;
        before_->nodes.push_back(node);
        return true;
      });
      tested_at_end[block->index] = tested;
    }
  }

  [[nodiscard]] bool is_safe_once_checked(const Node* node) const {
    if (node->is_volatile) return false;
    if (node->op == Op::kLoad) return !effects_.may_change(*node);
    return node->kind() == Kind::kChecked || (node->op == Op::kGuard && may_guess_);
  }

  void use_entry_state(Node& guard) const {
    guard.copy_state(*entry_state_);
    guard.trap = Trap::kHoisted;
    guard.is_final_guess = false;
  }

  // In `for (i = first; i < limit; i += stride)` with a stride that is positive and cannot make i wrap, every i + c is
  // in bounds if first + c and limit - 1 + c are.
  void remove_range_checks() {
    const Node* test = header_->terminator();
    if (test->op != Op::kIf || header_->predecessors.size() != 2) return;
    const bool stays_if_true = header_->successors[0]->is_in_loop(header_);
    Node* counter = test->in[0];
    Node* limit = test->in[1];
    if (header_->successors[1]->is_in_loop(header_) == stays_if_true || counter->op != Op::kPhi ||
        (stays_if_true ? test->condition : !test->condition) != Condition::kLt || counter->block != header_ ||
        counter->type != Type::kInt || !is_invariant(limit)) {
      return;
    }
    const Node* next = counter->in[1];
    if (next->op != Op::kAdd || next->in[0] != counter || !is_invariant(next->in[1])) return;

    size_t removed = 0;
    for (Block* block : body_) {
      if (block == header_ || !is_usual(block)) continue;
      removed += std::erase_if(block->nodes, [&](const Node* check) {
        if (check->op != Op::kGuard || check->condition != Condition::kBelow || !is_invariant(check->in[1]))
          return false;
        const Node* index = check->in[0];
        const bool has_offset = index->op == Op::kAdd && index->in[0] == counter && is_invariant(index->in[1]);
        if (index != counter && !has_offset) return false;
        Node* offset = has_offset ? index->in[1] : graph_.int_constant(0);
        require(Condition::kGe, sum(counter->in[0], offset), graph_.constant(Type::kLong, 0));
        require(Condition::kLe, sum(limit, offset), widened(check->in[1]));
        return true;
      });
    }
    if (removed == 0) return;
    Node* stride = next->in[1];
    require(Condition::kGt, stride, graph_.int_constant(0));
    if (!stride->is_constant(1)) require(Condition::kLe, sum(limit, stride), graph_.constant(Type::kLong, INT32_MAX));
    // The loop is no longer than an array, so a safepoint can wait for its end.
    const bool is_innermost =
        std::all_of(body_.begin(), body_.end(), [&](Block* block) { return block->loop == header_; });
    if (is_innermost && !effects_.everything) {
      std::erase_if(header_->nodes, [](const Node* node) { return node->op == Op::kPoll; });
    }
  }

  Node* widened(Node* value) {
    return graph_.append(before_, {.op = Op::kConvert, .type = Type::kLong, .in = {value}, .access = BasicType::kLong});
  }
  Node* sum(Node* x, Node* y) { return graph_.append(before_, {Op::kAdd, Type::kLong, {widened(x), widened(y)}}); }
  void require(Condition condition, Node* x, Node* y) {
    use_entry_state(*graph_.append(before_, {.op = Op::kGuard, .in = {x, y}, .condition = condition}));
  }

  Graph& graph_;
  Block* const header_;
  const LoopEffects& effects_;
  Block* const before_;
  const Node* entry_state_;
  bool may_guess_;
  std::vector<Block*> body_;
};

}  // namespace

void optimize_loops(Graph& graph) {
  const std::vector<LoopEffects> effects = find_loop_effects(graph);
  // Inner loops first, so that what leaves one can leave the next.
  for (auto block = graph.blocks.rbegin(); block != graph.blocks.rend(); ++block) {
    if ((*block)->is_loop_header()) LoopOptimizer(graph, *block, effects[(*block)->index]).run();
  }

  // No later pass needs a checkpoint. And a method that calls nothing cannot overflow the stack, or run for long
  // outside its loops.
  bool calls = false;
  for (Block* block : graph.blocks) {
    std::erase_if(block->nodes, [](const Node* node) { return node->op == Op::kCheckpoint; });
    for (const Node* node : block->nodes) calls = calls || node->op == Op::kCall;
  }
  if (!calls) std::erase_if(graph.entry->nodes, [](const Node* node) { return node->op == Op::kPoll; });
  graph.tidy();
}

}  // namespace newvm::jit
