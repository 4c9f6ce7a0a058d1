// A branch that only chooses between numbers gives way to an operation that does so. The processor then has nothing to
// mispredict, and a loop whose body has become one block can be vectorised. HotSpot calls this a conditional move.
//
//   if (v > most) most = v;      =>     most = Max v most
//   if (v > 0) count++;                 count += Select v > 0 ? 1 : 0
#include <algorithm>

#include "jit/compilation.h"

namespace newvm::jit {
namespace {

bool is_integer(Type type) { return type == Type::kInt || type == Type::kLong; }

// Its work will be done whichever way the branch would have gone.
bool is_cheap_arm(const Block* arm) {
  constexpr size_t kMostNodes = 3;
  const auto is_cheap = [](const Node* node) {
    return node->op == Op::kGoto ||
           (node->kind() == Kind::kPure && is_integer(node->type) && is_integer(node->in[0]->type));
  };
  return arm->nodes.size() <= kMostNodes && std::ranges::all_of(arm->nodes, is_cheap);
}

// An If whose two arms meet again at once.
class Diamond {
 public:
  Diamond(Graph& graph, Block* top)
      : graph_(graph), top_(top), test_(*top->terminator()), yes_(top->successors[0]), no_(top->successors[1]) {}

  bool flatten() {
    if (!is_cheap_arm(yes_) || !is_cheap_arm(no_) || yes_->successors != no_->successors) return false;
    const Block* merge = yes_->successors[0];
    const int yes = merge->index_of_predecessor(yes_), no = merge->index_of_predecessor(no_);
    List<Node*> choices;
    std::ranges::copy_if(merge->phis, std::back_inserter(choices),
                         [&](Node* phi) { return phi->in[yes] != phi->in[no]; });
    constexpr size_t kMostChoices = 2;
    constexpr double kPredictable = 0.15;
    const bool is_erratic = std::min(yes_->frequency, no_->frequency) >= top_->frequency * kPredictable;
    const auto pays = [&](const Node* phi) {
      return is_integer(phi->type) && (is_erratic || extreme(phi->in[yes], phi->in[no]));
    };
    if (choices.size() > kMostChoices || !std::ranges::all_of(choices, pays)) return false;

    top_->nodes.pop_back();
    for (Block* arm : {yes_, no_}) {
      for (Node* node : std::span(arm->nodes).first(arm->nodes.size() - 1))
        top_->nodes.emplace_back(node)->block = top_;
      arm->nodes = {arm->terminator()};
    }
    for (Node* phi : choices) phi->in[yes] = choose(phi->in[yes], phi->in[no]);
    graph_.append(top_, {Op::kGoto});
    top_->successors = {yes_};
    yes_->frequency = top_->frequency;
    return true;
  }

 private:
  // kMin or kMax, if the choice is that.
  [[nodiscard]] std::optional<Op> extreme(const Node* if_true, const Node* if_false) const {
    const Condition condition = test_.condition;
    const bool in_order = if_true == test_.in[0] && if_false == test_.in[1];
    const bool swapped = if_true == test_.in[1] && if_false == test_.in[0];
    if ((!in_order && !swapped) || condition <= Condition::kNe || condition >= Condition::kBelow) return std::nullopt;
    return holds(condition, 0, 1) == in_order ? Op::kMin : Op::kMax;
  }

  Node* choose(Node* if_true, Node* if_false) {
    const Type type = if_true->type;
    if (const std::optional<Op> op = extreme(if_true, if_false))
      return graph_.append(top_, {*op, type, {if_true, if_false}});
    // Choosing what to add keeps a sum a sum.
    const auto adds_to = [](const Node* sum, const Node* base) { return sum->op == Op::kAdd && sum->in[0] == base; };
    Node* zero = graph_.constant(type, 0);
    if (adds_to(if_true, if_false))
      return graph_.append(top_, {Op::kAdd, type, {if_false, select(if_true->in[1], zero)}});
    if (adds_to(if_false, if_true))
      return graph_.append(top_, {Op::kAdd, type, {if_true, select(zero, if_false->in[1])}});
    return select(if_true, if_false);
  }

  Node* select(Node* if_true, Node* if_false) {
    return graph_.append(top_, {.op = Op::kSelect,
                                .type = if_true->type,
                                .in = {test_.in[0], test_.in[1], if_true, if_false},
                                .value = test_.value,
                                .condition = test_.condition});
  }

  Graph& graph_;
  Block* const top_;
  const Node& test_;
  Block *const yes_, *const no_;
};

}  // namespace

// A diamond inside another's arm goes first, and leaves the outer one for the next time round.
void flatten_branches(Graph& graph) {
  for (bool changed = true; changed;) {
    changed = false;
    for (Block* block : graph.blocks) {
      if (block->loop != nullptr && block->terminator()->op == Op::kIf)
        changed = Diamond(graph, block).flatten() || changed;
    }
    if (changed) graph.tidy();
  }
}

}  // namespace newvm::jit
