// Puts loops that do many rounds at once before a simple counted loop, which is left the last few. Its range checks
// have been made before it, so the new loops need none.
//
//   for (; i < n; i++)                   for (; i < n - 31; i += 32)  four times: sums += a[i .. i + 7]
//     sum += a[i];                =>     for (; i < n - 7; i += 8)    sums += a[i .. i + 7]
//                                        sum += all lanes of sums
//                                        for (; i < n; i++)           sum += a[i]
#include <algorithm>

#include "jit/compilation.h"
#include "jit/passes/vector_plan.h"

namespace newvm::jit {
namespace {

using Role = VectorPlan::Role;
using Parts = List<Node*>;

class Vectorizer {
 public:
  Vectorizer(Graph& graph, const Loop& loop, const VectorPlan& plan)
      : graph_(graph), loop_(loop), plan_(plan), block_(loop.before), counter_(plan.counted.first()) {}

  void run() {
    const double entries = loop_.before->frequency, rounds = loop_.header->frequency;
    loop_.before->nodes.pop_back();
    Node* limit = plan_.counted.limit;
    for (const auto& [x, y] : plan_.apart) limit = add({Op::kSelect, Type::kInt, {x, y, counter_, limit}});
    for (const auto& [phi, join] : plan_.sums) {
      Node* start = is_idempotent(join) ? phi->in[0] : graph_.constant(phi->type, 0);
      values_[phi].assign(VectorPlan::parts(phi->type), broadcast(start, block_));
    }
    constexpr int kCopies = 4;
    const bool is_long = rounds >= entries * kCopies * plan_.rounds();
    if (is_long) add_loop(limit, kCopies, rounds / (kCopies * plan_.rounds()));
    add_loop(limit, 1, is_long ? entries * 2 : std::max(rounds / plan_.rounds(), entries));

    plan_.counted.counter->in[0] = counter_;
    for (const auto& [phi, join] : plan_.sums) phi->in[0] = total_of(phi, join);
    add({Op::kEndVectors});
    add({Op::kGoto});
    block_->successors = {loop_.header};
    loop_.header->predecessors[0] = block_;
    for (Block* block : loop_.body) block->frequency *= std::min(entries * kCopies / rounds, 1.0);
  }

 private:
  static bool is_idempotent(Op join) { return join != Op::kAdd && join != Op::kXor; }

  void add_loop(Node* limit, int copies, double frequency) {
    const bool rises = plan_.counted.rises();
    const int rounds = plan_.rounds(), step = rises ? copies * rounds : -copies * rounds;
    Node* last_start = limit_less(graph_, block_, limit, rises ? step - 1 : step + 1);
    before_ = block_;
    uniform_.clear();
    Block* header = graph_.new_block(frequency);
    Node* counter = counter_ = graph_.new_phi(header, Type::kInt, {counter_});
    HashMap<const Node*, Parts> phis;
    for (const auto& [phi, join] : plan_.sums) {
      for (Node*& part : values_[phi]) {
        part = graph_.new_phi(header, Type::kVector, {part});
        part->lane = plan_.lane(phi->type);
      }
      phis[phi] = values_[phi];
    }
    Block* exit = graph_.new_block(before_->frequency);
    Block* body = block_ = graph_.new_block(frequency);
    graph_.branch(header, {.in = {counter, last_start}, .condition = rises ? Condition::kLt : Condition::kGt}, body,
                  exit);
    for (int copy = 0; copy < copies; ++copy) add_step(rises ? copy * rounds : 1 - (copy + 1) * rounds);
    counter->in.push_back(add({Op::kAdd, Type::kInt, {counter, graph_.int_constant(step)}}));
    graph_.jump(before_, header);
    graph_.jump(body, header);
    for (const auto& [phi, parts] : phis) {
      for (size_t part = 0; part < parts.size(); ++part) parts[part]->in.push_back(values_[phi][part]);
      values_[phi] = parts;
    }
    block_ = exit;
  }

  // The rounds from counter + `ahead` upwards, as many as a vector holds.
  void add_step(int ahead) {
    ahead_ = ahead;
    std::erase_if(values_, [&](const auto& entry) {
      return entry.first->op != Op::kPhi || entry.first == plan_.counted.counter;
    });
    for (Node* node : plan_.body) {
      if (plan_.role(node) != Role::kLanes && plan_.role(node) != Role::kSum) continue;
      const Type type = node->op == Op::kStore ? node->in[2]->type : node->type;
      Parts parts;
      for (int part = 0; part < VectorPlan::parts(type); ++part) parts.push_back(vector_of(*node, part));
      values_[node] = std::move(parts);
    }
    for (const auto& [phi, join] : plan_.sums) values_[phi] = Parts(values_[phi->in[1]]);
  }

  Node* vector_of(const Node& node, int part) {
    const BasicType lane = plan_.lane(node.type);
    if (node.op == Op::kLoad || node.op == Op::kStore) return access(node, part);
    if (node.op == Op::kConvert) return convert(node, part);
    Node* x = lanes_of(node.in[0], part);
    if (node.op == Op::kSqrt) return operate(node.op, lane, {x});
    if (node.op == Op::kSelect) {
      Node* select =
          operate(node.op, lane, {x, lanes_of(node.in[1], 0), lanes_of(node.in[2], 0), lanes_of(node.in[3], 0)});
      select->condition = node.condition;
      return select;
    }
    if (node.op >= Op::kShl && node.op <= Op::kUshr) {
      return operate(node.op, lane,
                     {x, graph_.constant(Type::kInt, node.in[1]->value & (is_wide(node.type) ? 63 : 31))});
    }
    if (node.op != Op::kNeg && node.op != Op::kAbs) return operate(node.op, lane, {x, lanes_of(node.in[1], part)});
    if (!is_floating_point(node.type))
      return operate(Op::kSub, lane, {lanes_of(graph_.constant(node.type, 0), part), x});
    const int64_t sign = is_wide(node.type) ? INT64_MIN : INT32_MIN;
    Node* mask = lanes_of(graph_.constant(node.type, node.op == Op::kNeg ? sign : ~sign), part);
    return operate(node.op == Op::kNeg ? Op::kXor : Op::kAnd, lane, {x, mask});
  }

  Node* access(const Node& node, int part) {
    Node copy = node;
    copy.in[1] = scalar_index(node.in[1]);
    copy.value += ahead_ * geometry.size_of(node.access) + part * kVectorSize;
    if (node.op == Op::kStore) {
      copy.in[2] = lanes_of(node.in[2], part);
    } else {
      copy.type = Type::kVector;
      copy.lane = plan_.lane(node.type);
    }
    return add(std::move(copy));
  }

  Node* convert(const Node& node, int part) {
    Node* ints = lanes_of(node.in[0], 0);
    if (plan_.is_narrow()) return ints;
    if (node.type != Type::kInt) {
      return add({.op = Op::kWiden, .type = Type::kVector, .in = {ints}, .value = part, .lane = node.access});
    }
    Node* spare_bits = graph_.int_constant(32 - 8 * geometry.size_of(node.access));
    Node* at_top = operate(Op::kShl, BasicType::kInt, {ints, spare_bits});
    return operate(node.access == BasicType::kChar ? Op::kUshr : Op::kShr, BasicType::kInt, {at_top, spare_bits});
  }

  Node* scalar_index(const Node* index) {
    if (index == plan_.counted.counter) return counter_;
    Node*& sum = uniform_[{index, true}];
    if (sum == nullptr) sum = add({Op::kAdd, Type::kInt, {counter_, index->in[1]}});
    return sum;
  }

  Node* lanes_of(Node* scalar, int part) {
    if (loop_.is_invariant(scalar) || plan_.role(scalar) == Role::kUniform) {
      Node*& same = uniform_[{scalar, false}];
      if (same == nullptr)
        same = broadcast(loop_.is_invariant(scalar) ? scalar : graph_.append(before_, *scalar), before_);
      return same;
    }
    if (!values_.contains(scalar)) {
      Node*& numbers = uniform_[{nullptr, false}];
      if (numbers == nullptr)
        numbers = graph_.append(before_, {.op = Op::kLaneNumbers, .type = Type::kVector, .lane = BasicType::kInt});
      Node* first = add({Op::kAdd, Type::kInt, {scalar_index(scalar), graph_.int_constant(ahead_)}});
      values_[scalar] = {operate(Op::kAdd, BasicType::kInt, {broadcast(first, block_), numbers})};
    }
    return values_[scalar][part];
  }

  Node* total_of(const Node* phi, Op join) {
    const BasicType lane = plan_.lane(phi->type);
    const Parts& parts = values_[phi];
    Node* all = parts.size() == 1 ? parts[0] : operate(join, lane, parts);
    Node* total =
        add({.op = Op::kReduce, .type = phi->type, .in = {all}, .value = static_cast<int64_t>(join), .lane = lane});
    return is_idempotent(join) ? total : add({join, phi->type, {total, phi->in[0]}});
  }

  Node* broadcast(Node* scalar, Block* block) {
    return graph_.append(
        block, {.op = Op::kBroadcast, .type = Type::kVector, .in = {scalar}, .lane = plan_.lane(scalar->type)});
  }
  Node* operate(Op op, BasicType lane, Parts operands) {
    return add({.op = op, .type = Type::kVector, .in = std::move(operands), .lane = lane});
  }
  Node* add(Node node) { return graph_.append(block_, std::move(node)); }

  Graph& graph_;
  const Loop& loop_;
  const VectorPlan& plan_;
  Block* block_;             // unfinished
  Block* before_ = nullptr;  // the loop that is being made
  Node* counter_;
  int ahead_ = 0;
  HashMap<const Node*, Parts> values_;  // by scalar node, in this step
  // What is made once for a loop: a scalar's vector or, if the flag is set, an index's copy.
  Map<std::pair<const Node*, bool>, Node*> uniform_;
};

}  // namespace

void vectorize_loops(Graph& graph) {
  constexpr double kLeastRounds = 8;
  if (!can_use_vectors()) return;
  bool changed = false;
  for (Block* header : graph.blocks) {
    if (!header->is_loop_header() || header->frequency < header->predecessors[0]->frequency * kLeastRounds) continue;
    const Loop loop(graph, header);
    if (const std::optional<VectorPlan> plan = VectorPlan::of(loop)) {
      Vectorizer(graph, loop, *plan).run();
      changed = true;
    }
  }
  if (changed) graph.tidy();
}

}  // namespace newvm::jit
