#include "jit/registers/register_allocator.h"

#include <numeric>

#include "jit/ir/liveness.h"
#include "jit/registers/convention.h"

namespace newvm::jit {
namespace {

int positions_in(const Block* block) { return 2 * static_cast<int>(block->nodes.size() + 1); }

// x86 can compare with a word in memory, and test a register's bits against a constant.
bool can_fuse(const Node* value, const Node* test) {
  const bool is_test = test->op == Op::kIf || test->op == Op::kGuard || test->op == Op::kSetIf;
  if (!is_test || is_in_xmm(value->type) || (test->in[0] != value && test->in[1] != value)) return false;
  if (value->op == Op::kRead) return value->access == (value->type == Type::kInt ? BasicType::kInt : BasicType::kLong);
  return value->op == Op::kAnd && test->in[1]->is_constant(0) && test->condition <= Condition::kNe;
}

}  // namespace

RegisterAllocator::RegisterAllocator(const Graph& graph, const List<Block*>& order)
    : groups_(graph.node_count()), group_of_(graph.node_count()), live_across_(graph.node_count()) {
  std::iota(group_of_.begin(), group_of_.end(), 0);
  const Liveness liveness(graph);
  int end = 0;
  for (const Block* block : order) end += positions_in(block);
  for (auto block = order.rbegin(); block != order.rend(); end -= positions_in(*block++)) {
    find_ranges(*block, end, liveness.at_end(*block));
  }
  for (const Block* block : order) fuse_into_tests(block);

  std::reverse(calls_.begin(), calls_.end());
  std::reverse(other_sites_.begin(), other_sites_.end());
  for (Group& single : groups_) {
    if (single.values.empty()) continue;
    std::reverse(single.ranges.begin(), single.ranges.end());
    find_live_across(single, calls_);
    const Type type = single.values[0]->type;
    if (type == Type::kRef || type == Type::kAddress) find_live_across(single, other_sites_);
  }
  coalesce(order);

  // A vector does not fit in a slot, so those choose before all others.
  List<std::pair<double, Group*>> queue;
  for (Group& candidate : groups_) {
    if (candidate.values.empty() || candidate.home.is_fused) continue;
    const bool is_vector = candidate.values[0]->type == Type::kVector;
    queue.emplace_back(is_vector ? -HUGE_VAL : -(candidate.uses + candidate.definitions), &candidate);
  }
  std::sort(queue.begin(), queue.end());
  for (const auto& [priority, next] : queue) place(*next);
}

// Backwards, like the walk over the blocks: a use makes its value live from the block's start, and the definition, when
// it is reached, cuts that range short.
void RegisterAllocator::find_ranges(const Block* block, int end, const List<Node*>& live_at_end) {
  const int start = end - positions_in(block);
  const auto live_until = [&](const Node* value, int position) {
    Ranges& ranges = group(value).ranges;
    if (ranges.empty() || ranges.back().start > position) return ranges.push_back({start, position});
    ranges.back() = {start, std::max(ranges.back().end, position)};
  };
  const auto define = [&](Node* value, int position) {
    live_until(value, position + 1);
    group(value).ranges.back().start = position;
    group(value).values = {value};
    group(value).definitions = value->op == Op::kPhi ? 0 : block->frequency;
  };
  for (const Node* value : live_at_end) {
    live_until(value, end);
    ++group(value).use_count;
  }
  int position = end;
  for (auto each = block->nodes.rbegin(); each != block->nodes.rend(); ++each) {
    Node* node = *each;
    position -= 2;
    if (node->op == Op::kCall || node->op == Op::kLeafCall || node->op == Op::kMoveBytes) {
      calls_.emplace_back(position, node);
    } else if (node->state != nullptr) {
      other_sites_.emplace_back(position, node);
    }
    if (needs_rcx(*node)) general_[kRcx].take({{position, position + 2}});
    if (node->type != Type::kVoid) define(node, node->op == Op::kParameter ? start : position + 1);
    for (int i = 0; i < std::ssize(node->in); ++i) {
      if (node->in[i]->is_blockless()) continue;
      // A frame state is read after the node has run, and the runtime may read its operands after a collection.
      const bool late = i >= node->operand_count || node->op == Op::kRuntime;
      live_until(node->in[i], position + (late ? 2 : 1));
      ++group(node->in[i]).use_count;
    }
    note_uses(node, block->frequency);
  }
  for (Node* phi : block->phis) define(phi, start);
}

void RegisterAllocator::note_uses(const Node* node, double frequency) {
  if (node->op == Op::kParameter && node->value < kArgumentRegisters && !is_in_xmm(node->type)) {
    group(node).preferred = kArgumentRegisterIds[node->value];
  }
  for (int i = 0; i < node->operand_count; ++i) {
    const Node* input = node->in[i];
    if (input->is_blockless() || node->op == Op::kKeepAlive) continue;
    group(input).uses += frequency;
    if (i == 0 && node->kind() == Kind::kPure && is_in_xmm(input->type) == is_in_xmm(node->type)) {
      group(node).relatives.push_back(input);
      group(input).relatives.push_back(node);
    }
    if (node->op == Op::kCall && i > 0 && i <= kArgumentRegisters && !is_in_xmm(input->type)) {
      group(input).preferred = kArgumentRegisterIds[i - 1];
    }
  }
}

// Nothing is defined between the two nodes, so the first one's operands are still in their homes.
void RegisterAllocator::fuse_into_tests(const Block* block) {
  for (size_t i = 0; i + 1 < block->nodes.size(); ++i) {
    Group& value = group(block->nodes[i]);
    value.home.is_fused = value.use_count == 1 && can_fuse(block->nodes[i], block->nodes[i + 1]);
  }
}

void RegisterAllocator::find_live_across(Group& single, const Sites& sites) {
  for (const auto& [start, end] : single.ranges) {
    auto site = std::lower_bound(sites.begin(), sites.end(), Sites::value_type{start, nullptr});
    for (; site != sites.end() && site->first + 2 <= end; ++site) {
      live_across_[site->second->id].push_back(single.values[0]);
      if (site->second->op == Op::kCall) single.calls += site->second->block->frequency;
    }
  }
}

void RegisterAllocator::coalesce(const List<Block*>& order) {
  struct Move {
    double frequency;
    const Node *to, *from;
  };
  List<Move> moves;
  for (const Block* block : order) {
    for (const Node* phi : block->phis) {
      for (size_t edge = 0; edge < phi->in.size(); ++edge)
        moves.push_back({block->predecessors[edge]->frequency, phi, phi->in[edge]});
    }
    for (const Node* node : block->nodes) {
      if (node->op == Op::kRetype) moves.push_back({block->frequency, node, node->in[0]});
    }
  }
  std::stable_sort(moves.begin(), moves.end(), [](const Move& a, const Move& b) { return a.frequency > b.frequency; });
  for (const Move& move : moves) join(move.to, move.from, move.frequency);
}

// Gives the two values one home, unless both are live at some point.
void RegisterAllocator::join(const Node* to, const Node* from, double frequency) {
  Group& into = group(to);
  if (from->is_blockless()) {
    into.definitions += frequency;
    return;
  }
  Group& other = group(from);
  if (&into == &other) return;
  if (!unite(into.ranges, other.ranges)) {
    into.definitions += frequency;
    other.uses += frequency;
    into.relatives.push_back(from);
    other.relatives.push_back(to);
    return;
  }
  const Group merged = std::exchange(other, {});
  for (const Node* value : merged.values) group_of_[value->id] = group_of_[to->id];
  into.values.insert(into.values.end(), merged.values.begin(), merged.values.end());
  into.relatives.insert(into.relatives.end(), merged.relatives.begin(), merged.relatives.end());
  into.uses += merged.uses;
  into.definitions += merged.definitions;
  into.calls += merged.calls;
  into.preferred = std::max(into.preferred, merged.preferred);
}

void RegisterAllocator::place(Group& group) {
  const Node* first = group.values[0];
  const Location::Kind kind = is_in_xmm(first->type) ? Location::kXmm : Location::kRegister;
  const bool meets_call = group.calls > 0;
  const bool stored_at_once =
      meets_call && group.values.size() == 1 && first->op != Op::kPhi && group.definitions <= group.calls;
  const double cost_in_register = group.calls + (stored_at_once ? group.definitions : group.calls);
  const bool wants_register = !meets_call || cost_in_register < group.uses + group.definitions;

  const std::optional<int> id = wants_register ? take_register(group, kind) : std::nullopt;
  if (!id && first->type == Type::kVector) throw Bailout(Message("jit:too-many-values"));
  if (!id || meets_call) group.home.slot = take_slot(group);
  group.home.location = id ? Location{kind, *id} : Location{Location::kStack, group.home.slot};
  group.home.stored_at_once = stored_at_once && id;
  group.placed = true;
}

std::optional<int> RegisterAllocator::take_register(const Group& group, Location::Kind kind) {
  const auto take = [&](int64_t id) { return (kind == Location::kXmm ? xmm_ : general_)[id].take(group.ranges); };
  if (group.preferred >= 0 && take(group.preferred)) return group.preferred;
  for (const Node* relative : group.relatives) {
    const Group& other = this->group(relative);
    if (other.placed && other.home.location.kind == kind && take(other.home.location.value)) {
      return static_cast<int>(other.home.location.value);
    }
  }
  for (const int id : kind == Location::kXmm ? std::span<const int>(kXmmRegisters) : kGeneralRegisters) {
    if (take(id)) return id;
  }
  return std::nullopt;
}

int RegisterAllocator::take_slot(const Group& group) {
  for (int slot = 0;; ++slot) {
    if (slot == slot_count()) slots_.emplace_back();
    if (slots_[slot].take(group.ranges)) return slot;
  }
}

}  // namespace newvm::jit
