#include "jit/escape/analysis.h"

namespace newvm::jit {

Node* EscapeAnalysis::escaped(Node* old, const Node& user) {
  if (Node* value = value_of(old); value->is_virtual()) materialize(value, why_it_escapes(user), user.position);
  return value_of(old);
}

Node* EscapeAnalysis::if_real(const ObjectState& object, FunctionRef<Node*()> real, FunctionRef<Node*()> unallocated) {
  return choose({.in = {object.real, graph_.constant(Type::kRef, kUnallocated)}, .condition = Condition::kNe},
                std::clamp(object.real_share, 0.001, 0.999), real, unallocated);
}

// What valueOf would have done.
Node* EscapeAnalysis::cached_or(const Shape& box, Node* number, FunctionRef<Node*()> allocate) {
  constexpr double kShareInCache = 0.25;
  Node* cache = graph_.object(box.cache);
  Node* index =
      graph_.append(path_.block, {Op::kSub, number->type, {number, graph_.constant(number->type, box.least_cached)}});
  const auto load = [&] {
    if (index->type == Type::kLong)
      index = graph_.append(path_.block,
                            {.op = Op::kConvert, .type = Type::kInt, .in = {index}, .access = BasicType::kInt});
    return graph_.append(path_.block, {.op = Op::kLoad,
                                       .type = Type::kRef,
                                       .in = {cache, index},
                                       .value = geometry.array_base(BasicType::kObject),
                                       .access = BasicType::kObject,
                                       .klass = box.klass,
                                       .non_null = true});
  };
  return choose(
      {.in = {index, graph_.constant(number->type, cache->object()->length())}, .condition = Condition::kBelow},
      kShareInCache, load, allocate);
}

Node* EscapeAnalysis::choose(Node test, double share, FunctionRef<Node*()> if_true, FunctionRef<Node*()> if_false) {
  const double frequency = path_.block->frequency;
  Block* ways[] = {graph_.new_block(frequency * share), graph_.new_block(frequency * (1 - share))};
  graph_.branch(path_.block, std::move(test), ways[0], ways[1]);
  Block* after = graph_.new_block(frequency);
  std::vector<Node*> results;
  for (int way = 0; way < 2; ++way) {
    path_.block = ways[way];
    results.push_back(way == 0 ? if_true() : if_false());
    graph_.jump(path_.block, after);
  }
  path_.block = after;
  return results[0] == nullptr || results[0] == results[1] ? results[0]
                                                           : graph_.new_phi(after, results[0]->type, results);
}

// Allocates the object, and first all the virtual objects that it holds.
void EscapeAnalysis::materialize(Node* object, const std::string& reason, const Position& where) {
  EscapeState& state = path_.state;
  std::vector<Node*> group;
  std::set<Node*> seen{object};
  for (std::vector<std::pair<Node*, size_t>> path{{object, 0}}; !path.empty();) {
    const ObjectState& holder = state_of(path.back().first);
    if (path.back().second == holder.members.size()) {
      group.push_back(path.back().first);
      path.pop_back();
    } else if (Node* member = holder.members[path.back().second++];
               member->is_virtual() && seen.insert(member).second) {
      path.emplace_back(member, 0);
    }
  }
  if (path_.block == nullptr) {
    for (Node* id : group) state.substitute(id, graph_.null());  // of a remembered path only the shapes count
    return;
  }

  // If any allocation fails or the code is discarded meanwhile, all of them count as not done.
  Node before{Op::kCheckpoint};
  describe_state(before, *path_.checkpoint);
  const auto add = [&](Node node) {
    node.operand_count = static_cast<int>(node.in.size());
    node.position = path_.checkpoint->position;
    if (node.op != Op::kStore) node.copy_state(before);
    return graph_.append(path_.block, std::move(node));
  };
  // What only a hybrid object holds is needed only where that is not real.
  for (auto id = group.rbegin(); id != group.rend(); ++id) {
    const ObjectState& holder = state_of(*id);
    for (Node* member : holder.members) {
      if (holder.real == nullptr || !member->is_virtual() || state_of(member).real != nullptr) continue;
      state_of(member).real = holder.real;
      state_of(member).real_share = holder.real_share;
    }
  }

  std::map<Node*, Node*> made;
  std::vector<std::pair<Node*, size_t>> cycles;  // members that are set once their objects exist
  for (Node* id : group) {
    const ObjectState& virtual_object = state_of(id);
    Node allocation{.op = Op::kAllocate, .type = Type::kRef, .shape = id->shape, .klass = id->klass, .non_null = true};
    if (id->klass->is_array())
      allocation.in.push_back(graph_.int_constant(static_cast<int32_t>(virtual_object.members.size())));
    for (size_t i = 0; i < virtual_object.members.size(); ++i) {
      Node* member = virtual_object.members[i];
      if (member->is_virtual() && !made.contains(member)) cycles.emplace_back(id, i);
      allocation.in.push_back(!member->is_virtual() ? member : made.contains(member) ? made[member] : graph_.null());
    }
    const bool is_box = id->shape->cache != nullptr;
    const auto make = [&] { return add(allocation); };
    const auto allocate = [&] { return is_box ? cached_or(*id->shape, allocation.in[0], make) : make(); };
    made[id] = virtual_object.real == nullptr ? allocate()
                                              : if_real(
                                                    virtual_object, [&] { return virtual_object.real; }, allocate);

    fates_.materialized(id, path_.block->frequency, where,
                        (id == object ? reason : "held by a new " + object->klass->source_name() + ": " + reason) +
                            (is_box ? " (unless the cache has such a box)" : ""));
    // An object that most rounds of a loop allocate is better made at once than carried into the next round.
    if (const auto phi = loop_phi_of_.find(id); phi != loop_phi_of_.end()) {
      const Block* header = phi->second->block;
      if (old_block_->is_in_loop(header) && path_.block->frequency * 2 >= header->frequency) {
        must_restart_ = always_real_.insert(phi->second).second || must_restart_;
      }
    }
  }
  for (const auto& cycle : cycles) {
    const ObjectState& holder = state_of(cycle.first);
    const Shape::Member& member = cycle.first->shape->members[cycle.second];
    const auto store = [&]() -> Node* {
      add({.op = Op::kStore,
           .in = {made[cycle.first], made[holder.members[cycle.second]]},
           .value = member.offset,
           .access = member.type,
           .field = member.field});
      return nullptr;
    };
    holder.real == nullptr ? store()
                           : if_real(
                                 holder, []() -> Node* { return nullptr; }, store);
  }
  for (Node* id : group) {
    for (int lock = 0; lock < state_of(id).locks; ++lock) {
      add({.op = Op::kMonitorEnter, .in = {made[id]}, .is_final_guess = true});
    }
  }
  for (Node* id : group) state.substitute(id, made[id]);
}

}  // namespace newvm::jit
