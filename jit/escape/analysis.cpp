#include "jit/escape/analysis.h"

#include "vm/base/flags.h"

namespace newvm::jit {
namespace {

constexpr size_t kMostFields = 64;

std::shared_ptr<const Shape> make_shape(Klass* klass, int64_t length) {
  Shape shape{klass};
  const BasicType element = element_access(*klass);
  for (int i = 0; i < length; ++i) {
    shape.members.push_back({geometry.array_base(element) + i * geometry.size_of(element), element, nullptr});
  }
  for (const Klass* holder = klass; holder != nullptr; holder = holder->super) {
    for (const Field& field : holder->fields) {
      if (!field.is_static()) shape.members.push_back({field.offset, field.type, &field});
    }
  }
  return std::make_shared<const Shape>(std::move(shape));
}

bool makes_object(const Node* node) {
  return node->op == Op::kAllocate || node->op == Op::kAllocateOf || node->op == Op::kBox ||
         (node->op == Op::kCall && node->method == nullptr && node->klass != nullptr);
}

// Hoisting needs those before a loop.
void drop_checkpoints(Graph& graph) {
  for (Block* block : graph.blocks) {
    const auto is_entered = [&](const Block* next) { return next->is_loop_header() && next->predecessors[0] == block; };
    if (std::ranges::any_of(block->successors, is_entered)) continue;
    std::erase_if(block->nodes, [](const Node* node) { return node->op == Op::kCheckpoint; });
  }
  graph.tidy();
}

}  // namespace

bool analyze_escapes(Compilation& compilation) {
  const bool has_work = std::ranges::any_of(
      compilation.graph.blocks, [](const Block* block) { return std::ranges::any_of(block->nodes, makes_object); });
  has_work ? EscapeAnalysis(compilation).run() : drop_checkpoints(compilation.graph);
  return has_work;
}

EscapeAnalysis::EscapeAnalysis(Compilation& compilation)
    : compilation_(compilation), graph_(compilation.graph), liveness_(graph_), old_nodes_(graph_.node_count()) {}

void EscapeAnalysis::run() {
  constexpr int kMostAttempts = 40;
  constexpr size_t kMostNodes = 150000;
  for (int attempts = 1; !attempt(); ++attempts) {
    if (attempts < kMostAttempts && graph_.nodes_ever_made() < kMostNodes) continue;
    loops_carry_nothing_ = true;
    loops_.clear();
  }
  compilation_.verdicts = fates_.verdicts();
  graph_.entry = new_entry_;
  graph_.tidy();
}

bool EscapeAnalysis::attempt() {
  must_restart_ = false;
  fates_ = {};
  cut_into_bytes_.clear();
  copies_.assign(old_nodes_, nullptr);
  waiting_.assign(graph_.blocks.size(), {});
  new_entry_ = graph_.new_block(1);
  waiting_[0].push_back({new_entry_});
  for (const Block* old : graph_.blocks) {
    List<Path> paths = std::move(waiting_[old->index]);
    if (paths.empty()) continue;
    old_block_ = old;
    if (old->predecessors.size() > 1) {
      merge(old, std::move(paths));
    } else {
      path_ = std::move(paths[0]);
    }
    for (Node* node : old->nodes) {
      if (path_.block != nullptr) copy_node(node);
    }
    if (must_restart_) return false;
  }
  return true;
}

Node* EscapeAnalysis::value_of(Node* old) const {
  if (old->is_blockless()) return old;
  const auto name = path_.state.names.find(old);
  return name != path_.state.names.end() ? name->second : copies_[old->id];
}

void EscapeAnalysis::define(Node* old, Node* value) {
  (value->is_virtual() ? path_.state.names[old] : copies_[old->id]) = value;
}

Node* EscapeAnalysis::new_virtual(std::shared_ptr<const Shape> shape) {
  Klass* klass = shape->klass;
  return graph_.new_node({.op = Op::kVirtual, .type = Type::kRef, .shape = std::move(shape), .klass = klass});
}

void EscapeAnalysis::copy_node(Node* old) {
  Node* first = old->operand_count == 0 ? nullptr : value_of(old->in[0]);
  ObjectState* object = first != nullptr && first->is_virtual() ? &state_of(first) : nullptr;
  switch (old->op) {
    case Op::kAllocate:
    case Op::kAllocateOf:
      if (virtualize(old)) return;
      break;
    case Op::kBox: return virtualize_box(old);
    case Op::kCall:
      if (makes_object(old)) fates_.never_virtual(old, old->klass, {"jit:dimensions"});
      break;
    case Op::kArrayCopy:
      if (copy_virtual(old)) return;
      break;
    case Op::kArrayFill:
      if (fill_virtual(old)) return;
      break;
    case Op::kLoadAt:
    case Op::kStoreAt:
    case Op::kExchange:
    case Op::kFetchAndAdd:
    case Op::kCompareAndSwap:
      if (access_unsafely(old)) return;
      break;
    case Op::kLoad:
    case Op::kStore:
      if (object != nullptr && access_virtual(old)) return;
      break;
    case Op::kLoadKlass:
    case Op::kArrayLength: {
      if (object == nullptr) break;
      Node* known = old->op == Op::kLoadKlass ? graph_.pointer(first->klass)
                                              : graph_.int_constant(static_cast<int32_t>(object->members.size()));
      if (object->real == nullptr) return define(old, known);
      return define(old, if_real(
                             *object, [&] { return copy(*old, {object->real}); }, [&] { return known; }));
    }
    case Op::kMonitorEnter:
    case Op::kMonitorExit: {
      const int change = old->op == Op::kMonitorEnter ? 1 : -1;
      if (object == nullptr || object->real != nullptr || object->locks + change < 0 || !flags.EliminateLocks) break;
      if (first->shape->cache != nullptr) break;
      object->locks += change;
      return;
    }
    case Op::kKeepAlive:
      if (object != nullptr) return keep_members_alive(*old, first);
      break;
    case Op::kGuard:
    case Op::kSetIf:
    case Op::kIf: return copy_test(old);
    case Op::kCheckpoint:
      path_.checkpoint = old;
      for (Node* operand : old->operands()) escaped(operand, *old);
      return;
    case Op::kGoto: return jump(old_block_, old_block_->successors[0]);
    case Op::kReturn:
      for (const auto& [id, state] : path_.state.objects) fates_.dies_virtual(id);
      break;
    default: break;
  }
  List<Node*> operands;
  for (Node* operand : old->operands()) operands.push_back(escaped(operand, *old));
  define(old, copy(*old, std::move(operands)));
}

Node* EscapeAnalysis::copy(const Node& old, List<Node*> operands) {
  Node node = old;
  node.in = std::move(operands);
  node.operand_count = static_cast<int>(node.in.size());
  if (old.state != nullptr) describe_state(node, old);
  return graph_.append(path_.block, std::move(node));
}

// Gives the node the frame state of `old` as it is on this path, with each virtual object that can be reached from it.
void EscapeAnalysis::describe_state(Node& node, const Node& old) {
  node.state = old.state;
  node.in.reserve(node.in.size() + old.in.size() - old.operand_count);
  for (size_t i = old.operand_count; i < old.in.size(); ++i) node.in.push_back(value_of(old.in[i]));
  for (size_t i = node.operand_count; i < node.in.size(); ++i) {
    Node* id = node.in[i];
    const auto describes = [&](const VirtualObject& object) { return object.id == id; };
    if (!id->is_virtual() || std::any_of(node.virtuals.begin(), node.virtuals.end(), describes)) continue;
    const ObjectState& object = state_of(id);
    node.virtuals.push_back({id, static_cast<int>(node.in.size()), object.locks});
    node.in.insert(node.in.end(), object.members.begin(), object.members.end());
    node.in.push_back(object.real != nullptr ? object.real : graph_.constant(Type::kRef, kUnallocated));
  }
}

bool EscapeAnalysis::virtualize(Node* old) {
  Klass* klass = old->klass;
  if (old->op == Op::kAllocateOf) {
    const Node* pointer = value_of(old->in[0]);
    klass = pointer->is_constant() ? reinterpret_cast<Klass*>(pointer->value) : nullptr;
    if (!old->can_allocate(klass)) klass = nullptr;
  }
  const Node* length = klass != nullptr && klass->is_array() ? value_of(old->in[old->operand_count - 1]) : nullptr;
  const Cause cause = klass != nullptr ? why_never_virtual(*klass, length) : Cause{"jit:unknown-class"};
  if (!cause.code.empty()) {
    fates_.never_virtual(old, klass, cause);
    return false;
  }
  const int64_t elements = length != nullptr ? length->value : 0;
  std::shared_ptr<const Shape>& shape = shapes_[{klass, elements}];
  if (shape == nullptr) shape = make_shape(klass, elements);
  if (length == nullptr && shape->members.size() > kMostFields) {
    fates_.never_virtual(old, klass, {.code = "jit:too-many-fields", .limit = kMostFields});
    return false;
  }
  Node* object = new_virtual(shape);
  ObjectState& state = path_.state.objects[object];
  for (const Shape::Member& member : shape->members) state.members.push_back(graph_.constant(type_of(member.type), 0));
  // What happens to an object made just before a deoptimisation is the interpreter's doing.
  if (old_block_->terminator()->op != Op::kDeoptimize) fates_.born(old->position, klass, object);
  define(old, object);
  return true;
}

void EscapeAnalysis::virtualize_box(Node* old) {
  std::shared_ptr<const Shape>& shape = box_shapes_[old->klass];
  if (shape == nullptr) {
    const auto cache = reinterpret_cast<Object**>(old->in[1]->value);
    shape = std::make_shared<const Shape>(Shape{old->klass, make_shape(old->klass, 0)->members, cache, old->value});
  }
  Node* box = new_virtual(shape);
  path_.state.objects[box].members = {value_of(old->in[0])};
  fates_.born(old->position, old->klass, box);
  define(old, box);
  if (const Cause cause = why_never_virtual(*old->klass, nullptr); !cause.code.empty()) materialize(box, cause);
}

// No cause if it can be.
Cause EscapeAnalysis::why_never_virtual(const Klass& klass, const Node* length) const {
  if (!flags.DoEscapeAnalysis) return {"jit:analysis-off"};
  if (!flags.EliminateAllocations) return {"jit:replacement-off"};
  // An allocation that was put off would fail in another place, perhaps outside the try block.
  if (const Method* catcher = compilation_.catches_out_of_memory) return {.code = "jit:catches-oom", .method = catcher};
  if (klass.has_finalizer) return {"jit:finalizer"};
  if (klass.kind == KlassKind::kReference) return {"jit:reference"};
  if (length == nullptr) return {};
  if (!length->is_constant()) return {"jit:variable-length"};
  constexpr int64_t kLongest = 1024;  // whatever the flag says, each frame state lists every element
  const int64_t limit = std::min(flags.EliminateAllocationArraySizeLimit, kLongest);
  if (length->value < 0 || length->value > limit)
    return {.code = "jit:too-long", .limit = limit, .count = length->value};
  return {};
}

// False if the object had to be materialised instead.
bool EscapeAnalysis::access_virtual(Node* old) {
  Node* object = value_of(old->in[0]);
  const Node* index = old->has_index() ? value_of(old->in[1]) : graph_.int_constant(0);
  const int64_t offset = old->value + index->value * geometry.size_of(old->access);
  const std::vector<Shape::Member>& members = object->shape->members;
  const auto found = std::find_if(members.begin(), members.end(), [&](const Shape::Member& member) {
    return member.offset == offset && member.type == old->access && member.field == old->field;
  });
  if (!index->is_constant() || found == members.end()) {
    Cause cause{index->is_constant() ? "jit:other-shape" : "jit:variable-index", old->position, old};
    if (!index->is_constant())
      cause.detail = counter_behind(old->in[1])->op == Op::kPhi ? counter_behind(old->in[1])->reason : nullptr;
    materialize(object, cause);
    return false;
  }
  const auto member = static_cast<size_t>(found - members.begin());
  const bool hybrid = state_of(object).real != nullptr;
  if (old->op == Op::kLoad) {
    Node* value = hybrid ? load_from_hybrid(*old, object, member) : state_of(object).members[member];
    if (value != nullptr) define(old, value);
    return value != nullptr;
  }

  Node* stored = old->in[old->operand_count - 1];
  if (hybrid) {
    List<Node*> operands;
    for (Node* operand : old->operands().subspan(1)) operands.push_back(escaped(operand, *old));
    if (!value_of(old->in[0])->is_virtual()) return false;
    operands.insert(operands.begin(), state_of(object).real);
    const auto store = [&]() -> Node* {
      copy(*old, operands);
      return nullptr;
    };
    if_real(state_of(object), store, []() -> Node* { return nullptr; });
  }
  state_of(object).members[member] = value_of(stored);
  return true;
}

// Null if the object had to be materialised instead.
Node* EscapeAnalysis::load_from_hybrid(const Node& load, Node* object, size_t member) {
  const ObjectState& state = state_of(object);
  const auto from_heap = [&] {
    List<Node*> operands{state.real};
    if (load.has_index()) operands.push_back(value_of(load.in[1]));
    return copy(load, std::move(operands));
  };
  Node* value = state.members[member];
  if (!value->is_virtual()) return if_real(state, from_heap, [&] { return value; });
  // The member is real wherever its holder is. That holds for good only if nobody can change the field.
  if (load.field == nullptr || !load.field->is(kAccFinal)) {
    materialize(object, {"jit:hybrid-holder", load.position});
    return nullptr;
  }
  ObjectState& held = state_of(value);
  Node* otherwise = held.real != nullptr ? held.real : graph_.constant(Type::kRef, kUnallocated);
  held.real = if_real(state, from_heap, [&] { return otherwise; });
  held.real_share = std::max(held.real_share, state.real_share);
  return value;
}

// What the object holds would have stayed reachable through it.
void EscapeAnalysis::keep_members_alive(const Node& old, Node* object) {
  const auto keep = [&](Node* value) {
    if (value != nullptr && value->type == Type::kRef && !value->is_blockless()) copy(old, {value});
  };
  for (Node* id : held_objects_first(object)) {
    keep(state_of(id).real);
    std::ranges::for_each(state_of(id).members, keep);
  }
}

void EscapeAnalysis::copy_test(Node* old) {
  const auto is_hybrid = [&](Node* value) { return value->is_virtual() && state_of(value).real != nullptr; };
  // A box from the cache is equal to others.
  for (const int side : {0, 1}) {
    Node* box = value_of(old->in[side]);
    const Node* other = value_of(old->in[1 - side]);
    if (box->is_virtual() && box->shape->cache != nullptr && other != box && !other->is_constant(0)) {
      materialize(box, {"jit:box-compared", old->position});
    }
  }
  Node* x = value_of(old->in[0]);
  Node* y = value_of(old->in[1]);
  if (x != y && is_hybrid(x) && is_hybrid(y)) {
    materialize(x, {"jit:hybrids-compared", old->position});
    x = value_of(old->in[0]);
    y = value_of(old->in[1]);
  }
  // A virtual object is equal to itself alone, and so is kUnallocated.
  const auto is_pure = [&](Node* value) { return value->is_virtual() && !is_hybrid(value); };
  if (x->is_virtual() && x == y) {
    x = y = graph_.null();
  } else if (is_pure(x) || is_pure(y)) {
    x = graph_.constant(Type::kRef, kUnallocated);
    y = graph_.null();
  }
  Node test = *old;
  test.in = {x->is_virtual() ? state_of(x).real : x, y->is_virtual() ? state_of(y).real : y};
  if (old->op == Op::kSetIf) return define(old, copy(*old, test.in));

  const std::optional<bool> outcome = decide(graph_, &test);
  if (old->op == Op::kGuard) {
    if (outcome == true) return;
    if (outcome == false) {
      test.op = Op::kDeoptimize;
      test.in.clear();
      test.operand_count = 0;
    }
    describe_state(test, *old);
    graph_.append(path_.block, std::move(test));
    if (outcome == false) path_.block = nullptr;
    return;
  }
  const List<Block*>& ways = old_block_->successors;
  if (outcome) return waiting_[ways[*outcome ? 0 : 1]->index].push_back(std::move(path_));
  Block* copies[] = {graph_.new_block(ways[0]->frequency), graph_.new_block(ways[1]->frequency)};
  graph_.branch(path_.block, std::move(test), copies[0], copies[1]);
  for (int way = 0; way < 2; ++way) waiting_[ways[way]->index].push_back({copies[way], path_.state, path_.checkpoint});
}

}  // namespace newvm::jit
