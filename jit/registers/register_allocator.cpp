#include "jit/registers/register_allocator.h"

#include <algorithm>
#include <numeric>

#include "jit/ir/liveness.h"
#include "jit/x86/stubs.h"

namespace newvm::jit {
namespace {

// Argument registers last, to leave them to the values that are on their way there.
constexpr int kGeneralRegisters[] = {12, 13, 14, 5, 3, 11, 10, 9, 8, 7, 6};
constexpr int kXmmRegisters[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};

bool overlap(const std::map<int, int>& few, const std::map<int, int>& many) {
  return std::any_of(few.begin(), few.end(), [&](auto range) {
    const auto after = many.lower_bound(range.second);
    return after != many.begin() && std::prev(after)->second > range.first;
  });
}

bool take(std::map<int, int>& home, const std::map<int, int>& ranges) {
  if (overlap(ranges, home)) return false;
  home.insert(ranges.begin(), ranges.end());
  return true;
}

}  // namespace

RegisterAllocator::RegisterAllocator(const Graph& graph, const std::vector<Block*>& order)
    : groups_(graph.node_count()), group_of_(graph.node_count()), live_across_(graph.node_count()) {
  std::iota(group_of_.begin(), group_of_.end(), 0);
  find_ranges(graph, order);
  find_live_across();
  coalesce(order);
  std::vector<Group*> queue;
  for (Group& candidate : groups_) {
    if (!candidate.values.empty()) queue.push_back(&candidate);
  }
  std::stable_sort(queue.begin(), queue.end(),
                   [](Group* a, Group* b) { return a->uses + a->definitions > b->uses + b->definitions; });
  for (Group* next : queue) place(*next);
}

void RegisterAllocator::find_ranges(const Graph& graph, const std::vector<Block*>& order) {
  const Liveness liveness(graph);
  int end = 0;
  for (const Block* block : order) {
    const int start = end;
    end = start + 2 * static_cast<int>(block->nodes.size() + 1);
    std::map<const Node*, int> live_until;
    const auto define = [&](Node* value, int position) {
      const auto until = live_until.extract(value);
      group(value).ranges[position] = until ? until.mapped() : position + 1;
      group(value).values = {value};
      group(value).definitions = value->op == Op::kPhi ? 0 : block->frequency;
    };
    for (const Node* value : liveness.at_end(block)) live_until[value] = end;
    int position = end;
    for (auto each = block->nodes.rbegin(); each != block->nodes.rend(); ++each) {
      Node* node = *each;
      position -= 2;
      if (node->state != nullptr) stateful_.emplace_back(position, node);
      if (node->type != Type::kVoid) define(node, node->op == Op::kParameter ? start : position + 1);
      if (node->op == Op::kParameter && node->value < kArgumentRegisters && !is_floating_point(node->type)) {
        group(node).preferred = kArgumentRegisterIds[node->value];
      }
      for (int i = 0; i < std::ssize(node->in); ++i) {
        const Node* input = node->in[i];
        if (input->is_blockless()) continue;
        // A frame state is read after the node has run, and so are the values that a new object starts with.
        const bool late = i >= node->operand_count || node->op == Op::kAllocate;
        live_until[input] = std::max(live_until[input], position + (late ? 2 : 1));
        if (i >= node->operand_count) continue;
        group(input).uses += block->frequency;
        if (i == 0 && node->kind() == Kind::kPure && input->type == node->type) {
          group(node).relatives.push_back(input);
          group(input).relatives.push_back(node);
        }
        if (node->op == Op::kCall && i > 0 && i <= kArgumentRegisters && !is_floating_point(input->type)) {
          group(input).preferred = kArgumentRegisterIds[i - 1];
        }
      }
    }
    for (Node* phi : block->phis) define(phi, start);
    for (const auto& [value, until] : live_until) group(value).ranges[start] = until;
  }
  std::sort(stateful_.begin(), stateful_.end());
}

void RegisterAllocator::find_live_across() {
  for (Group& single : groups_) {
    for (const auto& [start, end] : single.ranges) {
      auto site = std::lower_bound(stateful_.begin(), stateful_.end(), std::pair<int, const Node*>{start, nullptr});
      for (; site != stateful_.end() && site->first + 2 <= end; ++site) {
        live_across_[site->second->id].push_back(single.values[0]);
        if (site->second->op == Op::kCall) single.calls += site->second->block->frequency;
      }
    }
  }
}

void RegisterAllocator::coalesce(const std::vector<Block*>& order) {
  struct Move {
    double frequency;
    const Node *phi, *input;
  };
  std::vector<Move> moves;
  for (const Block* block : order) {
    for (const Node* phi : block->phis) {
      for (size_t edge = 0; edge < phi->in.size(); ++edge)
        moves.push_back({block->predecessors[edge]->frequency, phi, phi->in[edge]});
    }
  }
  std::stable_sort(moves.begin(), moves.end(), [](const Move& a, const Move& b) { return a.frequency > b.frequency; });
  for (const Move& move : moves) {
    Group& into = group(move.phi);
    if (move.input->is_blockless()) {
      into.definitions += move.frequency;
      continue;
    }
    Group& from = group(move.input);
    if (&into == &from) continue;
    if (!take(into.ranges, from.ranges)) {
      into.definitions += move.frequency;
      from.uses += move.frequency;
      into.relatives.push_back(move.input);
      from.relatives.push_back(move.phi);
      continue;
    }
    const Group merged = std::exchange(from, {});
    for (const Node* value : merged.values) group_of_[value->id] = group_of_[move.phi->id];
    into.values.insert(into.values.end(), merged.values.begin(), merged.values.end());
    into.relatives.insert(into.relatives.end(), merged.relatives.begin(), merged.relatives.end());
    into.uses += merged.uses;
    into.definitions += merged.definitions;
    into.calls += merged.calls;
    into.preferred = std::max(into.preferred, merged.preferred);
  }
}

void RegisterAllocator::place(Group& group) {
  const bool is_float = is_floating_point(group.values[0]->type);
  const Location::Kind kind = is_float ? Location::kXmm : Location::kRegister;
  const bool meets_call = group.calls > 0;
  const bool stored_at_once =
      meets_call && group.values.size() == 1 && group.values[0]->op != Op::kPhi && group.definitions <= group.calls;
  const double cost_in_register = group.calls + (stored_at_once ? group.definitions : group.calls);

  std::vector<int> choices;
  if (cost_in_register < group.uses + group.definitions) {
    if (group.preferred >= 0) choices.push_back(group.preferred);
    for (const Node* relative : group.relatives) {
      const Group& other = this->group(relative);
      if (other.placed && other.home.location.kind == kind)
        choices.push_back(static_cast<int>(other.home.location.value));
    }
    const std::span<const int> all = is_float ? std::span<const int>(kXmmRegisters) : kGeneralRegisters;
    choices.insert(choices.end(), all.begin(), all.end());
  }
  const auto chosen = std::find_if(choices.begin(), choices.end(),
                                   [&](int id) { return take((is_float ? xmm_ : general_)[id], group.ranges); });
  group.placed = true;
  if (chosen == choices.end() || meets_call) {
    group.home.slot = 0;
    for (; group.home.slot < slot_count() && !take(slots_[group.home.slot], group.ranges);) ++group.home.slot;
    if (group.home.slot == slot_count()) slots_.push_back(group.ranges);
  }
  group.home.location = chosen != choices.end() ? Location{kind, *chosen} : Location{Location::kStack, group.home.slot};
  group.home.stored_at_once = stored_at_once && chosen != choices.end();
}

}  // namespace newvm::jit
