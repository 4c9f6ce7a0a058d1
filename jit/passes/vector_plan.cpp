#include "jit/passes/vector_plan.h"

#include <algorithm>
#include <set>

namespace newvm::jit {
namespace {

bool is_access(const Node* node) { return node->op == Op::kLoad || node->op == Op::kStore; }

// What AVX2 has, or can do in a few instructions.
bool has_vector_form(const Node& node) {
  const bool is_integer = node.type == Type::kInt || node.type == Type::kLong;
  // clang-format off
  switch (node.op) {
    case Op::kAdd: case Op::kSub: case Op::kMul: case Op::kAnd: case Op::kOr: case Op::kXor: case Op::kNeg:
    case Op::kAbs: case Op::kSqrt: return true;
    case Op::kDiv: return !is_integer;
    case Op::kMin: case Op::kMax: return node.type == Type::kInt;
    case Op::kShl: case Op::kShr: case Op::kUshr: return node.in[1]->is_constant();
    case Op::kSelect: return node.type == Type::kInt && node.in[0]->type == Type::kInt && node.condition < Condition::kBelow;
    case Op::kConvert: return node.in[0]->type == Type::kInt;
    default: return false;
  }
  // clang-format on
}

// Do the low `size` bytes of the result depend only on those of the operands?
bool works_in_narrow_lanes(const Node& node, int size) {
  if (node.op != Op::kStore && node.type != Type::kInt) return false;
  // clang-format off
  switch (node.op) {
    case Op::kLoad: case Op::kStore: return geometry.size_of(node.access) == size;
    case Op::kAdd: case Op::kSub: case Op::kAnd: case Op::kOr: case Op::kXor: case Op::kNeg: return true;
    case Op::kMul: case Op::kShl: return size == 2;
    case Op::kConvert: return geometry.size_of(node.access) >= size;
    default: return false;
  }
  // clang-format on
}

}  // namespace

VectorPlan::VectorPlan(const Loop& loop, const CountedLoop& counted)
    : counted(counted), body(std::span(loop.body[1]->nodes).first(loop.body[1]->nodes.size() - 1)), loop_(&loop) {
  roles_[counted.counter] = Role::kIndex;
}

std::optional<VectorPlan> VectorPlan::of(const Loop& loop) {
  constexpr size_t kLongestBody = 60;
  constexpr int kMostVectors = 12;
  const std::optional<CountedLoop> counted = loop.body.size() == 2 ? loop.find_counter() : std::nullopt;
  const auto only_controls = [](const Node* node) { return node->op == Op::kPoll || node->op == Op::kIf; };
  if (!counted || !counted->stride->is_constant(counted->rises() ? 1 : -1) ||
      loop.body[1]->nodes.size() > kLongestBody || !std::ranges::all_of(loop.header->nodes, only_controls)) {
    return std::nullopt;
  }
  VectorPlan plan(loop, *counted);
  if (!plan.find_sums() || !std::ranges::all_of(plan.body, [&](Node* node) { return plan.assign_role(node); }) ||
      !plan.check_dependences() || plan.most_live_vectors() > kMostVectors) {
    return std::nullopt;
  }
  plan.int_lane_ = plan.narrowest_lane();
  return plan;
}

BasicType VectorPlan::lane(Type type) const {
  return type == Type::kInt     ? int_lane_
         : type == Type::kLong  ? BasicType::kLong
         : type == Type::kFloat ? BasicType::kFloat
                                : BasicType::kDouble;
}

// Each phi but the counter must come back to itself through one kind of operation, and be used for nothing else. Only
// integers qualify: adding floats in another order would round differently.
bool VectorPlan::find_sums() {
  for (Node* phi : loop_->header->phis) {
    if (phi == counted.counter) continue;
    if (phi->type != Type::kInt && phi->type != Type::kLong) return false;
    const Op join = phi->in[1]->op == Op::kSub ? Op::kAdd : phi->in[1]->op;
    const Node* step = phi;
    roles_[phi] = Role::kSum;
    for (const Node* node : body) {
      const auto uses = std::ranges::count_if(node->in, [&](const Node* input) {
        return roles_.contains(input) && role(input) == Role::kSum && (input == step || input == phi);
      });
      if (uses == 0) continue;
      const bool fits = node->op == Op::kSub ? join == Op::kAdd && node->in[0] == step : node->op == join;
      if (uses != 1 || !fits || std::ranges::count(node->in, step) != 1 || roles_.contains(node)) return false;
      roles_[step = node] = Role::kSum;
    }
    if (step == phi || step != phi->in[1] || join == Op::kMul || (step->op != Op::kSub && !step->is_commutative()))
      return false;
    sums.emplace_back(phi, join);
  }
  return true;
}

bool VectorPlan::has_lanes(const Node* operand) const {
  return operand->type != Type::kRef && (loop_->is_invariant(operand) || role(operand) != Role::kSum);
}

bool VectorPlan::assign_role(Node* node) {
  const auto is_invariant = [&](const Node* operand) { return loop_->is_invariant(operand); };
  const auto count_with_lanes = [&] { return std::ranges::count_if(node->in, [&](Node* x) { return has_lanes(x); }); };
  if (roles_.contains(node)) return has_vector_form(*node) && count_with_lanes() == 1;
  if (node->op == Op::kAdd && node->in[1] == counted.counter) std::swap(node->in[0], node->in[1]);
  if (node->op == Op::kAdd && node->in[0] == counted.counter && is_invariant(node->in[1])) {
    roles_[node] = Role::kIndex;
    return true;
  }
  roles_[node] = Role::kLanes;
  if (!is_access(node)) return has_vector_form(*node) && count_with_lanes() == node->operand_count;
  if (node->is_volatile || node->access == BasicType::kObject || !is_invariant(node->in[0])) return false;
  accesses_.push_back(node);
  if (node->op == Op::kLoad && std::ranges::all_of(node->in, is_invariant)) {
    roles_[node] = Role::kUniform;
    return true;
  }
  return node->has_index() && !is_invariant(node->in[1]) && role(node->in[1]) == Role::kIndex &&
         (node->op == Op::kLoad || has_lanes(node->in[2]));
}

// Rounds may be done side by side if none reads or writes an element that an earlier one writes. That is so for two
// accesses with the same index, whatever their arrays. For others the arrays must differ, which only running can tell.
bool VectorPlan::check_dependences() {
  const auto distance = [&](const Node* index) {
    return index == counted.counter      ? std::optional<int64_t>(0)
           : index->in[1]->is_constant() ? std::optional(index->in[1]->value)
                                         : std::nullopt;
  };
  for (auto first = accesses_.begin(); first != accesses_.end(); ++first) {
    for (Node* y : std::span(first + 1, accesses_.end())) {
      Node* x = *first;
      if (x->alias_class() != y->alias_class() || (x->op == Op::kLoad && y->op == Op::kLoad)) continue;
      if (role(x) == Role::kLanes && role(y) == Role::kLanes) {
        const std::optional<int64_t> ahead = distance(x->in[1]), behind = distance(y->in[1]);
        if (x->in[1] == y->in[1] || (ahead && behind && (*ahead - *behind) * counted.stride->value >= 0)) continue;
      }
      if (x->in[0] == y->in[0]) return false;
      if (std::ranges::count(apart, std::pair{x->in[0], y->in[0]}) == 0) apart.emplace_back(x->in[0], y->in[0]);
    }
  }
  return std::ranges::any_of(accesses_, [&](const Node* access) { return role(access) == Role::kLanes; });
}

// A loop over bytes or chars alone fits more of them into a vector, if it never looks at their upper bits.
BasicType VectorPlan::narrowest_lane() const {
  const int size = geometry.size_of(accesses_[0]->access);
  const auto fits = [&](const Node* node) {
    if (role(node) != Role::kLanes) return true;
    const auto data = std::span(node->in).subspan(is_access(node) ? 2 : 0);
    const auto counts = [&](const Node* x) { return !loop_->is_invariant(x) && role(x) == Role::kIndex; };
    return works_in_narrow_lanes(*node, size) && std::ranges::none_of(data, counts);
  };
  if (size >= 4 || !sums.empty() || !std::ranges::all_of(body, fits)) return BasicType::kInt;
  return size == 1 ? BasicType::kByte : BasicType::kShort;
}

// Vectors are never spilled. What is the same in all rounds takes one for the whole loop, and the rest take theirs from
// their first use to their last.
int VectorPlan::most_live_vectors() const {
  std::set<const Node*> uniform, live;
  int most = 0, fixed = 0;
  for (const auto& [phi, join] : sums) fixed += parts(phi->type);
  for (auto each = body.rbegin(); each != body.rend(); ++each) {
    const Node* node = *each;
    if (role(node) != Role::kLanes && role(node) != Role::kSum) continue;
    if (node->op == Op::kNeg || node->op == Op::kAbs) ++fixed;
    const bool shifts = node->op >= Op::kShl && node->op <= Op::kUshr;
    for (const Node* input :
         is_access(node) ? std::span(node->in).subspan(2) : std::span(node->in).first(shifts ? 1 : node->in.size())) {
      if (loop_->is_invariant(input) || role(input) == Role::kUniform) {
        uniform.insert(input);
      } else if (role(input) != Role::kSum) {
        live.insert(input);
        if (role(input) == Role::kIndex) uniform.insert(counted.counter);  // stands for the lanes' numbers
      }
    }
    int count = 0;
    for (const Node* value : live) count += parts(value->type);
    most = std::max(most, count);
    live.erase(node);
  }
  return fixed + static_cast<int>(uniform.size()) + most;
}

}  // namespace newvm::jit
