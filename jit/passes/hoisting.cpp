// Moves out of each loop what is the same in every round, and replaces the range checks of a counted loop by checks of
// its bounds. A check made before the loop may fail where the loop itself would not have; the frame then goes on in the
// interpreter from the loop's start, and the next compilation leaves this loop's checks where they are.
//
//   for (i = 0; i < n; i++) {                   a = this.a; Guard a != null; Guard n <= a.length
//     a = this.a; Guard a != null         =>    for (i = 0; i < n; i++)
//     Guard i below a.length; s += a[i] }         s += a[i]
#include <algorithm>

#include "jit/compilation.h"
#include "jit/history.h"
#include "jit/passes/loop.h"
#include "jit/passes/loop_effects.h"

namespace newvm::jit {
namespace {

class Hoister : Loop {
 public:
  Hoister(Graph& graph, Block* header, const LoopEffects& effects)
      : Loop(graph, header), graph_(graph), effects_(effects) {
    const auto checkpoint = std::find_if(before->nodes.rbegin(), before->nodes.rend(),
                                         [](const Node* node) { return node->op == Op::kCheckpoint; });
    entry_state_ = *checkpoint;
    may_guess_ = traps_of(*entry_state_->state->method).at(entry_state_->state->bci, Trap::kHoisted) == 0;
  }

  void run() {
    Node* jump = before->terminator();
    before->nodes.pop_back();
    hoist_invariants();
    if (may_guess_) remove_range_checks();
    before->nodes.push_back(jump);
  }

 private:
  // A load of something invariant is made safe by tests of invariant values. So once such a test has stayed in the
  // loop, the loads after it stay too.
  void hoist_invariants() {
    std::vector<bool> tested_at_end(graph_.blocks.size());
    for (Block* block : body) {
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
        if (node->op == Op::kGuard) node->guard_earlier(*entry_state_);
        node->block = before;
        before->nodes.push_back(node);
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

  // scale * counter + offset, in longs. Where that fits in an int, it is what the program's int arithmetic gives.
  struct Line {
    int64_t scale;
    Node* offset;
  };

  std::optional<Line> line_of(Node* value, const Node* counter, int depth = 0) {
    constexpr int kDeepest = 3;
    constexpr int64_t kLargestFactor = 512;  // so no long overflows
    if (value == counter) return Line{1, number(0)};
    if (is_invariant(value)) return Line{0, widened(value)};
    const bool is_sum = value->op == Op::kAdd || value->op == Op::kSub;
    const bool is_multiple = (value->op == Op::kMul || value->op == Op::kShl) && value->in[1]->is_constant();
    const std::optional<Line> x =
        (is_sum || is_multiple) && depth < kDeepest ? line_of(value->in[0], counter, depth + 1) : std::nullopt;
    if (!x) return std::nullopt;
    if (is_multiple) {
      const int64_t factor = value->op == Op::kMul ? value->in[1]->value : int64_t{1} << (value->in[1]->value & 31);
      if (std::abs(factor) > kLargestFactor) return std::nullopt;
      return Line{x->scale * factor, compute(Op::kMul, x->offset, number(factor))};
    }
    const std::optional<Line> y = line_of(value->in[1], counter, depth + 1);
    if (!y) return std::nullopt;
    return Line{value->op == Op::kAdd ? x->scale + y->scale : x->scale - y->scale,
                compute(value->op, x->offset, y->offset)};
  }

  // The counter in the last round. With a stride that is not a constant, the furthest that it could be.
  Node* last_count(const CountedLoop& loop, bool reaches_limit) {
    Node* furthest = sum(widened(loop.limit), number(reaches_limit ? 0 : loop.rises() ? -1 : 1));
    if (!loop.stride->is_constant() || std::abs(loop.stride->value) <= 1) return furthest;
    Node* stride = number(loop.stride->value);
    Node* before_first = compute(Op::kSub, widened(loop.first()), stride);
    Node* rounds = compute(Op::kDiv, compute(Op::kSub, furthest, before_first), stride);
    return sum(before_first, compute(Op::kMul, rounds, stride));
  }

  // While the counter cannot wrap, a test of a line holds in every round if it does in the first and the last.
  void remove_range_checks() {
    const std::optional<CountedLoop> loop = find_counter();
    if (!loop) return;
    const bool reaches_limit = loop->stays == Condition::kLe || loop->stays == Condition::kGe;
    Node* first = widened(loop->first());
    Node* last = last_count(*loop, reaches_limit);

    size_t removed = 0;
    bool walks_an_array = false;
    for (Block* block : body) {
      if (block == header || !is_usual(block)) continue;
      removed += std::erase_if(block->nodes, [&](const Node* check) {
        if (check->op != Op::kGuard || check->in[0]->type != Type::kInt || !is_invariant(check->in[1])) return false;
        const bool is_range = check->condition == Condition::kBelow, is_floor = check->condition == Condition::kGe;
        if (!is_range && !is_floor && check->condition != Condition::kLt) return false;
        const std::optional<Line> index = line_of(check->in[0], loop->counter);
        if (!index || index->scale == 0) return false;
        const auto at = [&](Node* count) { return sum(compute(Op::kMul, count, number(index->scale)), index->offset); };
        const bool rises = loop->rises() == (index->scale > 0);
        Node* bound = widened(check->in[1]);
        require(Condition::kGe, at(rises ? first : last), is_floor ? bound : number(is_range ? 0 : INT32_MIN));
        require(Condition::kLt, at(rises ? last : first), is_floor ? number(int64_t{INT32_MAX} + 1) : bound);
        walks_an_array = walks_an_array || is_range;
        return true;
      });
    }
    if (removed == 0) return;
    require(loop->rises() ? Condition::kGt : Condition::kLt, loop->stride, graph_.int_constant(0));
    if (loop->stays == Condition::kNe) require(Condition::kLe, loop->first(), loop->limit);
    if (reaches_limit || !loop->stride->is_constant(1)) {
      require(loop->rises() ? Condition::kLe : Condition::kGe, sum(last, widened(loop->stride)),
              number(loop->rises() ? INT32_MAX : INT32_MIN));
    }
    // The loop is no longer than an array, so a safepoint can wait for its end.
    if (walks_an_array && is_innermost() && !effects_.everything) {
      std::erase_if(header->nodes, [](const Node* node) { return node->op == Op::kPoll; });
    }
  }

  Node* widened(Node* value) {
    return graph_.append(before, {.op = Op::kConvert, .type = Type::kLong, .in = {value}, .access = BasicType::kLong});
  }
  Node* number(int64_t value) { return graph_.constant(Type::kLong, value); }
  Node* compute(Op op, Node* x, Node* y) { return graph_.append(before, {op, Type::kLong, {x, y}}); }
  Node* sum(Node* x, Node* y) { return compute(Op::kAdd, x, y); }
  void require(Condition condition, Node* x, Node* y) {
    graph_.append(before, {.op = Op::kGuard, .in = {x, y}, .condition = condition})->guard_earlier(*entry_state_);
  }

  Graph& graph_;
  const LoopEffects& effects_;
  const Node* entry_state_;
  bool may_guess_;
};

}  // namespace

void hoist_from_loops(Graph& graph) {
  const List<LoopEffects> effects = find_loop_effects(graph);
  // Inner loops first, so that what leaves one can leave the next.
  for (auto block = graph.blocks.rbegin(); block != graph.blocks.rend(); ++block) {
    if ((*block)->is_loop_header()) Hoister(graph, *block, effects[(*block)->index]).run();
  }

  // No later pass needs a checkpoint. And a method that calls nothing cannot overflow the stack, or run for long
  // outside its loops.
  bool calls = false;
  for (Block* block : graph.blocks) {
    std::erase_if(block->nodes, [](const Node* node) { return node->op == Op::kCheckpoint; });
    for (const Node* node : block->nodes) calls = calls || node->op == Op::kCall;
  }
  if (!calls) std::erase_if(graph.entry->nodes, [](const Node* node) { return node->op == Op::kPoll; });
  if (!calls || graph.has_loops()) graph.tidy();
}

}  // namespace newvm::jit
