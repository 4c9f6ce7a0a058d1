// Materialising: where a virtual object escapes, it is allocated after all, with its fields already set, and so is
// every virtual object that it holds.
//
//   a = new Node(); b = new Node()           v1 = Allocate Node {next: null}      b, for a needs it
//   a.next = b; b.next = a            =>     v2 = Allocate Node {next: v1}        a
//   synchronized (a) { sink = a; ...         Store v1 v2 Node.next                closes the cycle
//                                            MonitorEnter v2                      the lock that was only counted
//                                            Store v2 sink
#include "jit/escape/analysis.h"

namespace newvm::jit {

class EscapeAnalysis::Materializer {
 public:
  Materializer(EscapeAnalysis& analysis, List<Node*> group) : analysis_(analysis), group_(std::move(group)) {
    analysis_.describe_state(before_, *analysis_.path_.checkpoint);
  }

  // Gives the real object for each virtual one.
  Map<Node*, Node*> run() {
    pass_on_hybrids();
    for (Node* id : group_) {
      Node* real = allocate_unless_real(id);
      made_[id] = real;
    }
    for (const auto& [id, member] : cycles_) close_cycle(id, member);
    for (Node* id : group_) take_locks(id);
    return std::move(made_);
  }

 private:
  // What only a hybrid object holds is needed only where that is not real.
  void pass_on_hybrids() {
    for (auto id = group_.rbegin(); id != group_.rend(); ++id) {
      const ObjectState& holder = analysis_.state_of(*id);
      for (Node* member : holder.members) {
        if (holder.real == nullptr || !member->is_virtual() || analysis_.state_of(member).real != nullptr) continue;
        analysis_.state_of(member).real = holder.real;
        analysis_.state_of(member).real_share = holder.real_share;
      }
    }
  }

  Node* allocate_unless_real(Node* id) {
    const ObjectState& object = analysis_.state_of(id);
    if (object.real == nullptr) return allocate(id);
    return analysis_.if_real(
        object, [&] { return object.real; }, [&] { return allocate(id); });
  }

  Node* allocate(Node* id) {
    const List<Node*>& members = analysis_.state_of(id).members;
    Node allocation{.op = Op::kAllocate, .type = Type::kRef, .shape = id->shape, .klass = id->klass, .non_null = true};
    if (id->klass->is_array()) allocation.in.push_back(graph().int_constant(static_cast<int32_t>(members.size())));
    for (size_t member = 0; member < members.size(); ++member) allocation.in.push_back(first_value(id, member));
    if (id->shape->cache == nullptr) return add(std::move(allocation));
    return cached_or(*id->shape, members[0], [&] { return add(allocation); });
  }

  // A member whose object does not exist yet starts as null, and is set afterwards.
  Node* first_value(Node* id, size_t member) {
    Node* value = analysis_.state_of(id).members[member];
    if (!value->is_virtual()) return value;
    if (const auto real = made_.find(value); real != made_.end()) return real->second;
    cycles_.emplace_back(id, member);
    return graph().null();
  }

  // What valueOf would have done.
  Node* cached_or(const Shape& box, Node* number, FunctionRef<Node*()> allocate) {
    constexpr double kShareInCache = 0.25;
    Node* cache = graph().object(box.cache);
    Node* index = add({Op::kSub, number->type, {number, graph().constant(number->type, box.least_cached)}});
    Node* length = graph().constant(number->type, cache->object()->length());
    const auto load = [&] {
      return add({.op = Op::kLoad,
                  .type = Type::kRef,
                  .in = {cache, index->type == Type::kLong ? analysis_.converted(index, BasicType::kInt) : index},
                  .value = geometry.array_base(BasicType::kObject),
                  .access = BasicType::kObject,
                  .klass = box.klass,
                  .non_null = true});
    };
    return analysis_.choose({.in = {index, length}, .condition = Condition::kBelow}, kShareInCache, load, allocate);
  }

  void close_cycle(Node* id, size_t index) {
    const ObjectState& holder = analysis_.state_of(id);
    const Shape::Member& member = id->shape->members[index];
    const auto store = [&]() -> Node* {
      add({.op = Op::kStore,
           .in = {made_[id], made_[holder.members[index]]},
           .value = member.offset,
           .access = member.type,
           .field = member.field});
      return nullptr;
    };
    const auto nothing = []() -> Node* { return nullptr; };
    holder.real == nullptr ? store() : analysis_.if_real(holder, nothing, store);
  }

  void take_locks(Node* id) {
    for (int lock = 0; lock < analysis_.state_of(id).locks; ++lock) {
      add({.op = Op::kMonitorEnter, .in = {made_[id]}, .is_final_guess = true});
    }
  }

  Node* add(Node node) {
    node.operand_count = static_cast<int>(node.in.size());
    node.position = analysis_.path_.checkpoint->position;
    if (node.op == Op::kAllocate || node.op == Op::kMonitorEnter) node.copy_state(before_);
    return graph().append(analysis_.path_.block, std::move(node));
  }
  Graph& graph() { return analysis_.graph_; }

  EscapeAnalysis& analysis_;
  const List<Node*> group_;
  // One frame state for all steps: if any fails, or the code is discarded meanwhile, all of them count as not done.
  Node before_{Op::kCheckpoint};
  Map<Node*, Node*> made_;
  List<std::pair<Node*, size_t>> cycles_;
};

void EscapeAnalysis::materialize(Node* object, const Cause& cause) {
  const List<Node*> group = held_objects_first(object);
  if (path_.block == nullptr) {
    for (Node* id : group) path_.state.substitute(id, graph_.null());  // of a remembered path only the shapes count
    return;
  }
  for (const auto& [id, real] : Materializer(*this, group).run()) {
    Cause own = cause;
    if (id != object) own.holder = object->klass;
    own.is_box = id->shape->cache != nullptr;
    note_materialized(id, real, own);
    path_.state.substitute(id, real);
  }
}

// The object, and all the virtual ones that can be reached from it. Except in a cycle, each follows what it holds.
List<Node*> EscapeAnalysis::held_objects_first(Node* object) {
  List<Node*> group;
  std::set<Node*> seen{object};
  for (List<std::pair<Node*, size_t>> path{{object, 0}}; !path.empty();) {
    auto& [holder, next] = path.back();
    const List<Node*>& members = state_of(holder).members;
    if (next == members.size()) {
      group.push_back(holder);
      path.pop_back();
    } else if (Node* member = members[next++]; member->is_virtual() && seen.insert(member).second) {
      path.emplace_back(member, 0);
    }
  }
  return group;
}

void EscapeAnalysis::note_materialized(const Node* id, const Node* real, const Cause& cause) {
  fates_.materialized(id, path_.block->frequency, cause);
  if (fates_.is_wanted()) causes_[real] = cause;
  // Cutting wide values into bytes is a waste if their array is usually allocated after all.
  const auto cut = cut_into_bytes_.find(id->shape.get());
  if (cut != cut_into_bytes_.end() && path_.block->frequency * 2 >= cut->second) {
    must_restart_ = needed_whole_.emplace(cut->first, cause).second || must_restart_;
  }
  // An object that most rounds of a loop allocate is better made at once than carried into the next round.
  const auto phi = loop_phi_of_.find(id);
  if (phi == loop_phi_of_.end()) return;
  const Block* header = phi->second->block;
  if (old_block_->is_in_loop(header) && path_.block->frequency * 2 >= header->frequency) {
    must_restart_ = always_real_.emplace(phi->second, real).second || must_restart_;
  }
}

Node* EscapeAnalysis::escaped(Node* old, const Node& user) {
  if (Node* value = value_of(old); value->is_virtual()) materialize(value, cause_of_use(user));
  return value_of(old);
}

Node* EscapeAnalysis::if_real(const ObjectState& object, FunctionRef<Node*()> real, FunctionRef<Node*()> unallocated) {
  return choose({.in = {object.real, graph_.constant(Type::kRef, kUnallocated)}, .condition = Condition::kNe},
                std::clamp(object.real_share, 0.001, 0.999), real, unallocated);
}

Node* EscapeAnalysis::choose(Node test, double share, FunctionRef<Node*()> if_true, FunctionRef<Node*()> if_false) {
  const double frequency = path_.block->frequency;
  Block* ways[] = {graph_.new_block(frequency * share), graph_.new_block(frequency * (1 - share))};
  graph_.branch(path_.block, std::move(test), ways[0], ways[1]);
  Block* after = graph_.new_block(frequency);
  List<Node*> results;
  for (int way = 0; way < 2; ++way) {
    path_.block = ways[way];
    results.push_back(way == 0 ? if_true() : if_false());
    graph_.jump(path_.block, after);
  }
  path_.block = after;
  return results[0] == nullptr || results[0] == results[1] ? results[0]
                                                           : graph_.new_phi(after, results[0]->type, results);
}

}  // namespace newvm::jit
