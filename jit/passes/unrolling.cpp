// Puts copies of a counted loop's rounds before it. A loop of a few rounds gives way to them altogether, so that its
// indices become constants and a short array can stay virtual. A long one is left only the last few rounds, after a
// new loop that does several for each test and poll.
#include <algorithm>
#include <unordered_map>

#include "jit/compilation.h"
#include "jit/passes/loop.h"

namespace newvm::jit {
namespace {

constexpr size_t kMostCopiedNodes = 160;
constexpr int kLargestGraphToGrow = 4000;

class Unroller {
 public:
  Unroller(Graph& graph, Block* header) : graph_(graph), loop_(graph, header), counted_(loop_.find_counter()) {
    for (const Block* block : loop_.body) {
      size_ += std::count_if(block->nodes.begin(), block->nodes.end(),
                             [](const Node* node) { return node->op != Op::kCheckpoint; });
    }
  }

  // Nothing after the loop may need a value from a copy, so the header must be the only way out.
  [[nodiscard]] bool is_simple() const {
    const auto stays_inside = [&](const Block* block) {
      return std::all_of(block->successors.begin(), block->successors.end(),
                         [&](const Block* next) { return next->is_in_loop(loop_.header); });
    };
    return counted_ && counted_->stride->is_constant() && counted_->stride->value != 0 &&
           counted_->rises() == (counted_->stride->value > 0) && loop_.is_innermost() &&
           std::all_of(loop_.body.begin() + 1, loop_.body.end(), stays_inside);
  }

  bool unroll_wholly() {
    constexpr size_t kMostRounds = 8;
    if (!counted_->first()->is_constant() || !counted_->limit->is_constant()) return false;
    size_t rounds = 0;
    for (auto i = static_cast<int32_t>(counted_->first()->value); holds(counted_->stays, i, counted_->limit->value);
         i += static_cast<int32_t>(counted_->stride->value)) {
      if (++rounds > kMostRounds || rounds * size_ > 2 * kMostCopiedNodes) return false;
    }
    start_before_loop();
    for (size_t round = 0; round < rounds; ++round) copy_round(false);
    enter_loop();
    Block* header = loop_.header;
    std::erase_if(header->successors, [&](const Block* next) { return next->is_in_loop(header); });
    std::erase_if(header->nodes, [](const Node* node) { return node->op == Op::kPoll || node->op == Op::kIf; });
    graph_.append(header, {Op::kGoto});
    return true;
  }

  bool unroll_partly() {
    constexpr double kLeastRounds = 12;
    constexpr int64_t kLongestStride = 1024;
    const int copies = size_ * 4 <= kMostCopiedNodes ? 4 : 2;
    const double entries = loop_.before->frequency, rounds = loop_.header->frequency;
    if (copies * size_ > kMostCopiedNodes || rounds < entries * kLeastRounds || has_barrier() ||
        std::abs(counted_->stride->value) > kLongestStride) {
      return false;
    }
    start_before_loop();
    Node* limit = limit_less((copies - 1) * counted_->stride->value);
    Block* header = graph_.new_block(rounds / copies);
    graph_.jump(block_, header);
    for (Node*& value : values_) value = graph_.new_phi(header, value->type, {value});
    const std::vector<Node*> phis = values_;
    Node* counter = phis[std::find(loop_.header->phis.begin(), loop_.header->phis.end(), counted_->counter) -
                         loop_.header->phis.begin()];
    Block* exit = graph_.new_block(entries);
    block_ = graph_.new_block(header->frequency);
    graph_.branch(header, {.in = {counter, limit}, .condition = counted_->rises() ? Condition::kLt : Condition::kGt},
                  block_, exit);
    for (int copy = 0; copy < copies; ++copy) copy_round(copy == 0);
    graph_.jump(block_, header);
    for (size_t i = 0; i < phis.size(); ++i) phis[i]->in.push_back(values_[i]);

    block_ = exit;
    values_ = phis;
    enter_loop();
    for (Block* block : loop_.body) block->frequency *= entries * copies / 2 / rounds;
    return true;
  }

 private:
  [[nodiscard]] bool has_barrier() const {
    return std::any_of(loop_.body.begin(), loop_.body.end(), [&](const Block* block) {
      return std::any_of(block->nodes.begin(), block->nodes.end(), [](Node* node) { return node->is_barrier(); });
    });
  }

  // Where that would wrap, it is a limit that no counter is within.
  Node* limit_less(int64_t reach) {
    const bool rises = reach > 0;
    Node* edge = graph_.constant(Type::kInt, (rises ? INT32_MIN : INT32_MAX) + reach);
    Node* safe = graph_.append(block_, {rises ? Op::kMax : Op::kMin, Type::kInt, {counted_->limit, edge}});
    return graph_.append(block_, {Op::kSub, Type::kInt, {safe, graph_.constant(Type::kInt, reach)}});
  }

  void start_before_loop() {
    block_ = loop_.before;
    block_->nodes.pop_back();
    block_->successors.clear();
    for (const Node* phi : loop_.header->phis) values_.push_back(phi->in[0]);
  }

  void enter_loop() {
    graph_.append(block_, {Op::kGoto});
    block_->successors = {loop_.header};
    loop_.header->predecessors[0] = block_;
    for (size_t i = 0; i < values_.size(); ++i) loop_.header->phis[i]->in[0] = values_[i];
  }

  // The header's copy has no test, and its phis' copies are at the end, where the back edges meet.
  void copy_round(bool with_poll) {
    const Block* header = loop_.header;
    std::unordered_map<const Node*, Node*> nodes;
    for (size_t i = 0; i < values_.size(); ++i) nodes[header->phis[i]] = values_[i];
    const auto copies_of = [&](std::span<Node* const> originals) {
      std::vector<Node*> result;
      for (Node* node : originals) result.push_back(nodes.contains(node) ? nodes[node] : node);
      return result;
    };
    Block* const end = graph_.new_block(block_->frequency);
    std::unordered_map<const Block*, Block*> blocks{{header, block_}};
    for (const Block* old : std::span(loop_.body).subspan(1)) {
      blocks[old] = graph_.new_block(block_->frequency * old->frequency / header->frequency);
    }
    for (const Block* old : loop_.body) {
      Block* block = blocks[old];
      for (const Block* next : old->successors) {
        if (blocks.contains(next)) block->successors.push_back(next == header ? end : blocks[next]);
      }
      if (old != header) {
        for (const Block* from : old->predecessors) block->predecessors.push_back(blocks[from]);
        for (const Node* phi : old->phis) nodes[phi] = graph_.new_phi(block, phi->type, copies_of(phi->in));
      }
      for (const Node* node : old->nodes) {
        if (node->op == Op::kPoll && !with_poll) continue;
        Node copy = node == header->terminator() ? Node{Op::kGoto} : *node;
        copy.in = copies_of(copy.in);
        nodes[node] = graph_.append(block, std::move(copy));
      }
    }
    for (const Block* from : std::span(header->predecessors).subspan(1)) end->predecessors.push_back(blocks[from]);
    for (size_t i = 0; i < values_.size(); ++i) {
      const std::vector<Node*> inputs = copies_of(std::span(header->phis[i]->in).subspan(1));
      values_[i] = inputs.size() == 1 ? inputs[0] : graph_.new_phi(end, inputs[0]->type, inputs);
    }
    block_ = end;
  }

  Graph& graph_;
  const Loop loop_;
  const std::optional<CountedLoop> counted_;
  size_t size_ = 0;

  Block* block_ = nullptr;     // unfinished; the next copy starts in it
  std::vector<Node*> values_;  // of the header's phis, in the next round
};

bool unroll_innermost(Graph& graph, bool (Unroller::*unroll)()) {
  bool changed = false;
  for (Block* block : graph.blocks) {
    if (!block->is_loop_header() || graph.node_count() > kLargestGraphToGrow) continue;
    Unroller unroller(graph, block);
    changed = (unroller.is_simple() && (unroller.*unroll)()) || changed;
  }
  if (!changed) return false;
  graph.tidy();
  number_values(graph);
  return true;
}

}  // namespace

void unroll_short_loops(Graph& graph) {
  while (unroll_innermost(graph, &Unroller::unroll_wholly)) continue;
}

void unroll_long_loops(Graph& graph) { unroll_innermost(graph, &Unroller::unroll_partly); }

}  // namespace newvm::jit
