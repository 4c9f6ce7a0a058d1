// Where paths meet, each live value is a row of values, one from each path. A row with a virtual object in it stays
// virtual, with a row for each member in turn. That keeps identity only if no object is in two different rows; one
// that is gets materialised on its path, and planning starts again.
//
//   if (c) p = new Point(1, 2)
//   else   p = new Point(3, 2)      =>    x = Phi 1 3, and p is virtual with {x, 2}
#include "jit/escape/analysis.h"

namespace newvm::jit {
namespace {

bool is_virtual(const Node* value) { return value != nullptr && value->is_virtual(); }

}  // namespace

class EscapeAnalysis::Planner {
 public:
  struct Conflict {
    size_t path;
    Node* object;
    Cause cause;  // at the merge, unless it says where
  };

  Planner(EscapeAnalysis& analysis, const Block* merge, const List<Path>& paths)
      : analysis_(analysis), merge_(merge), paths_(paths), rows_(paths.size()) {}

  // The plan is good if there is no conflict.
  std::optional<Conflict> run() {
    const List<Node*>& roots = analysis_.roots_of(merge_);
    for (size_t root = 0; root < roots.size() && !conflict_; ++root) {
      List<Node*> values;
      for (const Path& path : paths_) values.push_back(path.state.roots[root]);
      plan.roots.push_back(add_row(std::move(values), roots[root]->type, roots[root]));
    }
    for (size_t row = 0; row < plan.merged.size() && !conflict_; ++row) {
      const std::shared_ptr<const Shape> shape = plan.merged[row].shape;
      for (size_t member = 0; shape != nullptr && member < shape->members.size() && !conflict_; ++member) {
        List<Node*> values = plan.merged[row].values;
        for (size_t path = 0; path < values.size(); ++path) {
          values[path] = is_virtual(values[path]) ? object(path, values[path]).members[member] : nullptr;
        }
        const size_t member_row = add_row(std::move(values), type_of(shape->members[member].type), nullptr);
        plan.merged[row].members.push_back(member_row);
      }
    }
    return conflict_;
  }

  Plan plan;

 private:
  [[nodiscard]] const ObjectState& object(size_t path, Node* id) const { return paths_[path].state.objects.at(id); }

  size_t add_row(List<Node*> values, Type type, Node* root) {
    Merged row{std::move(values), type, root};
    const bool has_gaps = std::count(row.values.begin(), row.values.end(), nullptr) != 0;
    bool has_real = false;
    std::optional<size_t> first;
    for (size_t path = 0; path < row.values.size(); ++path) {
      Node* value = row.values[path];
      has_real = has_real || (value != nullptr && !value->is_virtual());
      if (!is_virtual(value)) continue;
      if (const auto earlier = rows_[path].find(value); earlier != rows_[path].end()) {
        if (has_gaps || plan.merged[earlier->second].values != row.values) {
          conflict_ = {path, value, {"jit:may-be-same"}};
        }
        return earlier->second;
      }
      if (!first) {
        first = path;
        row.shape = value->shape;
        row.locks = object(path, value).locks;
      } else if (value->shape != row.shape || object(path, value).locks != row.locks) {
        const size_t rarer = frequency(path) <= frequency(*first) ? path : *first;
        conflict_ = {rarer, row.values[rarer], {"jit:meets-other-class"}};
        return 0;
      }
      row.hybrid = row.hybrid || object(path, value).real != nullptr;
    }
    row.hybrid = first && (row.hybrid || has_real);
    if (const Cause cause = first ? objection(row, has_real, has_gaps) : Cause(); !cause.code.empty()) {
      conflict_ = {*first, row.values[*first], cause};
    }
    for (size_t path = 0; path < row.values.size(); ++path) {
      if (is_virtual(row.values[path])) rows_[path][row.values[path]] = plan.merged.size();
    }
    plan.merged.push_back(std::move(row));
    return plan.merged.size() - 1;
  }

  // A loop's entry gives way to its back edges.
  [[nodiscard]] double frequency(size_t path) const {
    return merge_->is_loop_header() ? static_cast<double>(std::min<size_t>(path, 1)) : paths_[path].frequency;
  }

  // Why this row should not stay virtual, if there is a cause.
  Cause objection(const Merged& row, bool has_real, bool has_gaps) {
    constexpr size_t kMostHybridMembers = 16;
    constexpr double kFewRounds = 4;  // one in so many may bring a real object back, such as a cached box
    if ((row.hybrid || has_gaps) && row.locks != 0) return {"jit:locked-at-merge"};
    if (row.hybrid && row.shape->members.size() > kMostHybridMembers) {
      return first_cause(row, "jit:too-large-for-merge");
    }
    if (!merge_->is_loop_header()) return {};
    if (analysis_.loops_carry_nothing_) return {"jit:loops-too-complex"};
    if (const auto real = analysis_.always_real_.find(row.root); real != analysis_.always_real_.end()) {
      return why_not_carried(real->second);
    }
    // Otherwise a linked list would grow by one virtual node at each attempt.
    if (has_real && row.root == nullptr) return first_cause(row, "jit:linked-in-loop");
    if (row.values.back() == nullptr || row.values.back()->is_virtual()) return {};
    if (paths_.back().frequency * kFewRounds < merge_->frequency) return {};
    if (row.root->block == merge_) analysis_.always_real_.emplace(row.root, row.values.back());
    return why_not_carried(row.values.back());
  }

  // A round ends with `real` in the object's place. If a limit of the compiler's made that real, that is the cause.
  [[nodiscard]] Cause why_not_carried(const Node* real) const {
    const Cause* cause = cause_behind(real);
    if (cause == nullptr) return {"jit:replaced-in-loop"};
    return cause->escapes ? Cause{.code = "jit:carried", .escapes = true} : *cause;
  }

  // Likewise for a row that would be refused with `code` only because a round has made its object real.
  [[nodiscard]] Cause first_cause(const Merged& row, std::string_view code) const {
    const Node* last = row.values.back();
    const Cause* cause = merge_->is_loop_header() && last != nullptr ? cause_behind(last) : nullptr;
    return cause != nullptr && !cause->escapes ? *cause : Cause{code};
  }

  // Null unless the value, or one that flows into it, is an object that was materialised.
  [[nodiscard]] const Cause* cause_behind(const Node* real) const {
    if (analysis_.causes_.empty()) return nullptr;
    std::set<const Node*> seen{real};
    for (List<const Node*> work{real}; !work.empty();) {
      const Node* value = work.back();
      work.pop_back();
      if (const auto found = analysis_.causes_.find(value); found != analysis_.causes_.end()) return &found->second;
      if (value->op != Op::kPhi) continue;
      std::ranges::copy_if(value->in, std::back_inserter(work), [&](const Node* x) { return seen.insert(x).second; });
    }
    return nullptr;
  }

  EscapeAnalysis& analysis_;
  const Block* merge_;
  const List<Path>& paths_;
  List<Map<Node*, size_t>> rows_;  // by path: the row that each virtual object is in
  std::optional<Conflict> conflict_;
};

// The old nodes whose values may differ between the paths into a merge.
const List<Node*>& EscapeAnalysis::roots_of(const Block* merge) {
  const auto [entry, is_new] = roots_.try_emplace(merge, merge->phis);
  if (!is_new) return entry->second;
  for (Node* live : liveness_.at_start(merge)) {
    const bool may_be_virtual = live->kind() >= Kind::kPinned && live->op != Op::kParameter && live->op != Op::kCall;
    if (live->type == Type::kRef && may_be_virtual) entry->second.push_back(live);
  }
  return entry->second;
}

void EscapeAnalysis::jump(const Block* from, const Block* to) {
  path_.state.roots.clear();
  path_.frequency = path_.block->frequency;
  if (to->predecessors.size() > 1) {
    const int edge = to->index_of_predecessor(from);
    for (Node* root : roots_of(to)) path_.state.roots.push_back(value_of(root->block == to ? root->in[edge] : root));
  }
  if (to->index <= from->index) return close_loop(to);
  waiting_[to->index].push_back(std::move(path_));
}

EscapeAnalysis::Plan EscapeAnalysis::plan_merge(const Block* old, List<Path>& paths) {
  for (;;) {
    Planner planner(*this, old, paths);
    const std::optional<Planner::Conflict> conflict = planner.run();
    if (!conflict) return std::move(planner.plan);
    path_ = std::move(paths[conflict->path]);
    Cause cause = conflict->cause;
    if (cause.where.method == nullptr) cause.where = path_.checkpoint->position;
    materialize(conflict->object, cause);
    paths[conflict->path] = std::move(path_);
  }
}

// What one path brings to a real row, or to the `real` of a hybrid one.
Node* EscapeAnalysis::phi_input(const Merged& merged, const Path& path, size_t column) {
  Node* value = merged.values[column];
  if (merged.shape == nullptr) return value != nullptr ? value : graph_.constant(merged.type, 0);
  Node* real = is_virtual(value) ? path.state.objects.at(value).real : value;
  return real != nullptr ? real : graph_.constant(Type::kRef, kUnallocated);
}

void EscapeAnalysis::note_fates(const Plan& plan, const Path& path, size_t column) {
  if (!fates_.is_wanted()) return;
  std::set<Node*> merged;
  for (const Merged& row : plan.merged) {
    if (!is_virtual(row.values[column])) continue;
    merged.insert(row.values[column]);
    fates_.flows(row.values[column], row.result);
  }
  for (const auto& [id, state] : path.state.objects) {
    if (!merged.contains(id)) fates_.dies_virtual(id);
  }
}

void EscapeAnalysis::merge(const Block* old, List<Path> paths) {
  const size_t arrivals = paths.size();
  Loop* loop = old->is_loop_header() ? &loops_[old] : nullptr;
  if (loop != nullptr) paths.insert(paths.end(), loop->back_edges.begin(), loop->back_edges.end());
  Plan plan = plan_merge(old, paths);
  paths.resize(arrivals);
  if (loop != nullptr) {
    // Checks that are moved out of the loop will need a state.
    path_ = paths[0];
    copy(*path_.checkpoint, {});
  }

  Block* block = graph_.new_block(old->frequency);
  for (const Path& path : paths) graph_.jump(path.block, block);
  EscapeState state;
  for (Merged& row : plan.merged) {
    List<Node*> inputs;
    double real_frequency = 0;
    for (size_t column = 0; column < arrivals; ++column) {
      inputs.push_back(phi_input(row, paths[column], column));
      Node* value = row.values[column];
      const double share = is_virtual(value)  ? paths[column].state.objects.at(value).real_share
                           : value != nullptr ? 1
                                              : 0;
      real_frequency += share * paths[column].block->frequency;
    }
    const bool is_phi = row.root != nullptr && row.root->block == old;
    const bool varies = loop != nullptr ? is_phi || row.root == nullptr || row.hybrid
                                        : std::count(inputs.begin(), inputs.end(), inputs[0]) != std::ssize(inputs);
    if (row.shape == nullptr || row.hybrid) row.real = varies ? graph_.new_phi(block, row.type, inputs) : inputs[0];
    row.result = row.shape != nullptr ? new_virtual(row.shape) : row.real;
    if (row.shape == nullptr) continue;
    state.objects[row.result] = {{}, row.real, real_frequency / old->frequency, row.locks};
    const auto carried = loop_phi_of_.find(row.values[0]);
    if (loop != nullptr && is_phi) {
      loop_phi_of_[row.result] = row.root;
    } else if (carried != loop_phi_of_.end()) {
      loop_phi_of_[row.result] = carried->second;
    }
  }
  for (const Merged& row : plan.merged) {
    for (const size_t member : row.members) state.objects[row.result].members.push_back(plan.merged[member].result);
  }
  const List<Node*>& roots = roots_of(old);
  for (size_t i = 0; i < roots.size(); ++i) {
    Node* value = plan.merged[plan.roots[i]].result;
    if (roots[i]->block == old && !value->is_virtual()) copies_[roots[i]->id] = value;
    if (copies_[roots[i]->id] != value) state.names[roots[i]] = value;
  }
  for (size_t column = 0; column < arrivals; ++column) note_fates(plan, paths[column], column);
  if (loop != nullptr) {
    loop->entry = {nullptr, std::move(paths[0].state), paths[0].checkpoint};
    loop->plan = std::move(plan);
    loop->header = block;
  }
  path_ = {block, std::move(state)};
}

// The back edge fits if knowing it would not have changed the plan for the header.
void EscapeAnalysis::close_loop(const Block* header) {
  Loop& loop = loops_.at(header);
  List<Path> paths{loop.entry};
  paths.insert(paths.end(), loop.back_edges.begin(), loop.back_edges.end());
  paths.push_back(std::move(path_));
  Plan plan = plan_merge(header, paths);
  const Path& back_edge = paths.back();
  const auto same_shape = [](const Merged& a, const Merged& b) {
    return a.shape == b.shape && a.hybrid == b.hybrid && a.locks == b.locks && a.members == b.members;
  };
  if (plan.roots != loop.plan.roots || !std::equal(plan.merged.begin(), plan.merged.end(), loop.plan.merged.begin(),
                                                   loop.plan.merged.end(), same_shape)) {
    loop.back_edges.push_back({nullptr, back_edge.state, back_edge.checkpoint, back_edge.frequency});
    must_restart_ = true;
    return;
  }
  graph_.jump(back_edge.block, loop.header);
  for (size_t row = 0; row < plan.merged.size(); ++row) {
    const Merged& planned = loop.plan.merged[row];
    plan.merged[row].result = planned.result;
    if (planned.real == nullptr || planned.real->op != Op::kPhi || planned.real->block != loop.header) continue;
    planned.real->in.push_back(phi_input(plan.merged[row], back_edge, paths.size() - 1));
  }
  note_fates(plan, back_edge, paths.size() - 1);
}

}  // namespace newvm::jit
