// Puts copies of a counted loop's rounds before it. A loop of a few rounds gives way to them altogether, so that its
// indices become constants and a short array can stay virtual. A long one is left only the last few rounds, after a
// new loop that does several for each test and poll.
//
//   for (i = 0; i < 2; i++) h += a[i]     =>    h += a[0]; h += a[1]
//   for (; i < n; i++) f(i)               =>    for (; i < n - 1; i += 2) { f(i); f(i + 1) }
//                                               for (; i < n; i++) f(i)
#include <algorithm>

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

  [[nodiscard]] bool is_counted() const {
    return counted_ && counted_->stride->is_constant() && counted_->stride->value != 0 &&
           counted_->rises() == (counted_->stride->value > 0);
  }

  // More is copied, inner loops too, where that may save an allocation. If not, the counter is told why.
  bool unroll_wholly() {
    if (!counted_->first()->is_constant() || !counted_->limit->is_constant()) return false;
    const bool saves_array = indexes_new_array();
    const size_t most_rounds = saves_array ? 16 : 8, most_nodes = (saves_array ? 6 : 2) * kMostCopiedNodes;
    const auto refuse = [&](std::string_view code, size_t limit) {
      if (saves_array) counted_->counter->reason = graph_.keep(Message(code, {{"limit", limit}}));
      return false;
    };
    if (!saves_array && !loop_.is_innermost()) return false;
    if (!has_one_exit()) return refuse("jit:loop-with-exits", 0);
    size_t rounds = 0;
    for (auto i = static_cast<int32_t>(counted_->first()->value); holds(counted_->stays, i, counted_->limit->value);
         i += static_cast<int32_t>(counted_->stride->value)) {
      if (++rounds > most_rounds) return refuse("jit:loop-too-long", most_rounds);
    }
    if (rounds * size_ > most_nodes) return refuse("jit:loop-too-large", most_nodes);
    if (graph_.node_count() > kLargestGraphToGrow) return refuse("jit:graph-too-large", kLargestGraphToGrow);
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
    if (copies * size_ > kMostCopiedNodes || rounds < entries * kLeastRounds || !loop_.is_innermost() ||
        !has_one_exit() || graph_.node_count() > kLargestGraphToGrow || any_node([](const Node* node) {
          return node->is_barrier() || node->type == Type::kVector || node->stores_vector();
        }) ||
        std::abs(counted_->stride->value) > kLongestStride) {
      return false;
    }
    start_before_loop();
    Node* limit = limit_less(graph_, block_, counted_->limit, (copies - 1) * counted_->stride->value);
    Block* header = graph_.new_block(rounds / copies);
    graph_.jump(block_, header);
    for (Node*& value : values_) value = graph_.new_phi(header, value->type, {value});
    const List<Node*> phis = values_;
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
  [[nodiscard]] bool any_node(FunctionRef<bool(const Node*)> test) const {
    return std::ranges::any_of(loop_.body, [&](const Block* block) { return std::ranges::any_of(block->nodes, test); });
  }

  [[nodiscard]] bool indexes_new_array() const {
    return any_node([&](const Node* node) {
      if ((node->op != Op::kLoad && node->op != Op::kStore) || !node->has_index()) return false;
      const Node* array = node->in[0];
      return array->op == Op::kAllocate && array->operand_count == 1 && array->in[0]->is_constant() &&
             counter_behind(node->in[1]) == counted_->counter;
    });
  }

  // Nothing after the loop may need a value from a copy, so the header must be the only way out.
  [[nodiscard]] bool has_one_exit() const {
    const auto is_inside = [&](const Block* next) { return next->is_in_loop(loop_.header); };
    return std::ranges::all_of(std::span(loop_.body).subspan(1),
                               [&](const Block* block) { return std::ranges::all_of(block->successors, is_inside); });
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
    HashMap<const Node*, Node*> nodes;
    for (size_t i = 0; i < values_.size(); ++i) nodes[header->phis[i]] = values_[i];
    const auto copies_of = [&](std::span<Node* const> originals) {
      List<Node*> result;
      for (Node* node : originals) result.push_back(nodes.contains(node) ? nodes[node] : node);
      return result;
    };
    Block* const end = graph_.new_block(block_->frequency);
    HashMap<const Block*, Block*> blocks{{header, block_}};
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
        const size_t known = old->is_loop_header() ? 1 : old->predecessors.size();
        for (const Node* phi : old->phis) {
          nodes[phi] = graph_.new_phi(block, phi->type, copies_of(std::span(phi->in).first(known)));
        }
      }
      for (const Node* node : old->nodes) {
        if (node->op == Op::kPoll && old == header && !with_poll) continue;
        Node copy = node == header->terminator() ? Node{Op::kGoto} : *node;
        copy.in = copies_of(copy.in);
        nodes[node] = graph_.append(block, std::move(copy));
      }
    }
    for (const Block* old : std::span(loop_.body).subspan(1)) {
      if (!old->is_loop_header()) continue;
      for (const Node* phi : old->phis) nodes[phi]->in = copies_of(phi->in);  // now with its back edges
    }
    for (const Block* from : std::span(header->predecessors).subspan(1)) end->predecessors.push_back(blocks[from]);
    for (size_t i = 0; i < values_.size(); ++i) {
      const List<Node*> inputs = copies_of(std::span(header->phis[i]->in).subspan(1));
      values_[i] = inputs.size() == 1 ? inputs[0] : graph_.new_phi(end, inputs[0]->type, inputs);
    }
    block_ = end;
  }

  Graph& graph_;
  const Loop loop_;
  const std::optional<CountedLoop> counted_;
  size_t size_ = 0;

  Block* block_ = nullptr;  // unfinished; the next copy starts in it
  List<Node*> values_;      // of the header's phis, in the next round
};

// Inner loops first. One that holds a changed loop must wait until the graph is tidy again.
bool unroll_loops(Graph& graph, bool (Unroller::*unroll)()) {
  List<const Block*> changed;
  for (auto block = graph.blocks.rbegin(); block != graph.blocks.rend(); ++block) {
    const auto is_inside = [&](const Block* header) { return header->is_in_loop(*block); };
    if (!(*block)->is_loop_header() || std::ranges::any_of(changed, is_inside)) continue;
    Unroller unroller(graph, *block);
    if (unroller.is_counted() && (unroller.*unroll)()) changed.push_back(*block);
  }
  if (changed.empty()) return false;
  graph.tidy();
  number_values(graph);
  return true;
}

}  // namespace

void unroll_short_loops(Graph& graph) {
  while (unroll_loops(graph, &Unroller::unroll_wholly)) continue;
}

void unroll_long_loops(Graph& graph) { unroll_loops(graph, &Unroller::unroll_partly); }

}  // namespace newvm::jit
