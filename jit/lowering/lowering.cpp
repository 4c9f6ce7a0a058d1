#include "jit/lowering/lowering.h"

#include <cmath>

#include "interpreter/arithmetic.h"
#include "jit/jit.h"

namespace newvm::jit {
namespace {

// By the index of the loop's header.
std::vector<bool> find_loops_with_safepoints(const Graph& graph) {
  std::vector<bool> found(graph.blocks.size());
  for (const Block* block : graph.blocks) {
    if (block->loop == nullptr || std::ranges::none_of(block->nodes, &Node::is_safepoint)) continue;
    for (const Block* header = block->loop; header != nullptr; header = header->outer_loop) found[header->index] = true;
  }
  return found;
}

BasicType raw_width(const Node& load) {
  if (load.access != BasicType::kVoid) return load.access;
  return load.type == Type::kInt || load.type == Type::kFloat ? BasicType::kInt : BasicType::kLong;
}

template <typename T>
T floating_remainder(T x, T y) {
  return std::fmod(x, y);
}

}  // namespace

void lower(Graph& graph) { Lowering(graph).run(); }

void Lowering::run() {
  const std::vector<bool> has_safepoint = find_loops_with_safepoints(graph_);
  arrivals_.resize(graph_.blocks.size());
  for (Block* block : graph_.blocks) {
    addresses_ = has_safepoint[block->index] ? Addresses() : arrivals_[block->index].addresses.value_or(Addresses());
    lower_block(block);
  }
  graph_.tidy();
}

// The block keeps its predecessors, and the last of those that it is cut into gets its successors.
void Lowering::lower_block(Block* block) {
  const List<Node*> all = std::exchange(block->nodes, {});
  const List<Block*> successors = std::exchange(block->successors, {});
  block_ = block;
  for (std::span nodes(all); !nodes.empty();) {
    if (const size_t count = lower_small_allocations(nodes); count != 0) {
      nodes = nodes.subspan(count);
      continue;
    }
    Node* node = nodes[0];
    nodes = nodes.subspan(1);
    if (Node* value = lower(node, nodes.empty() ? nullptr : nodes[0]); value != node) node->replacement = value;
  }
  block_->successors = successors;
  for (Block* next : successors) {
    std::ranges::replace(next->predecessors, block, block_);
    arrivals_[next->index].meet(addresses_);
  }
}

Node* Lowering::lower(Node* node, const Node* next) {
  for (Node*& input : node->in) input = resolved(input);
  const std::span<Node*> in = node->operands();
  switch (node->op) {
    case Op::kLoad: return load(place_of(*node), *node);
    case Op::kStore: store(place_of(*node), *node); return nullptr;
    case Op::kLoadAt: return load(unsafe_place(in[0], in[1]), *node);
    case Op::kStoreAt: store(unsafe_place(in[0], in[1]), *node); return nullptr;
    case Op::kExchange:
    case Op::kFetchAndAdd:
    case Op::kCompareAndSwap: return lower_atomic(*node);
    case Op::kArrayLength: return read({instance_of(in[0]), geometry.length_offset()}, BasicType::kInt);
    case Op::kArrayCopy: lower_copy(*node); return nullptr;
    case Op::kArrayFill: lower_fill(*node); return nullptr;
    case Op::kLeafCall: return lower_leaf_call(*node);
    case Op::kLoadRaw: return read({in[0], node->value}, raw_width(*node), node->type);
    case Op::kLoadMirror: return read({in[0], offsetof(Klass, mirror)}, BasicType::kLong, Type::kRef);
    case Op::kLoadThread: return read(in_thread(node->value), BasicType::kLong, node->type);
    case Op::kStoreThread: write(in_thread(node->value), in[0]); return nullptr;
    case Op::kLoadKlass: return lower_load_klass(*node);
    case Op::kIsSubtype: return lower_is_subtype(in[0], in[1]);
    case Op::kSelectMethod: return lower_select_method(*node);
    case Op::kAllocate:
    case Op::kAllocateOf: return lower_large_allocation(*node, next);
    case Op::kMonitorEnter: lower_monitor_enter(*node); return nullptr;
    case Op::kMonitorExit: lower_monitor_exit(*node); return nullptr;
    case Op::kConvert:
      if (is_floating_point(in[0]->type) && !is_in_xmm(node->type)) return lower_truncation(*node);
      break;
    case Op::kRem:
      if (node->type == Type::kFloat) return call_leaf(floating_remainder<float>, node->type, node->in);
      if (node->type == Type::kDouble) return call_leaf(floating_remainder<double>, node->type, node->in);
      break;
    default: break;
  }
  block_->nodes.emplace_back(node)->block = block_;
  if (node->is_safepoint()) addresses_.clear();
  if (node->op == Op::kHold && node->type == Type::kRef) fetch_instance_early(node);
  if (node->op == Op::kGuard && node->condition == Condition::kNe && in[1] == graph_.null())
    fetch_instance_early(in[0]);
  return node;
}

// The instruction gives the least value wherever Java wants something else.
Node* Lowering::lower_truncation(const Node& node) {
  using arithmetic::truncate;
  Node* x = node.in[0];
  const bool to_int = node.type == Type::kInt;
  Node* rough = add({Op::kTruncate, node.type, {x}});
  Label done;
  jump_if(Condition::kNe, rough, graph_.constant(node.type, to_int ? INT32_MIN : INT64_MIN), 1 - kSeldom, done, rough);
  if (x->type == Type::kFloat)
    x = add({.op = Op::kConvert, .type = Type::kDouble, .in = {x}, .access = BasicType::kDouble});
  jump(done, to_int ? call_leaf(+[](double value) { return truncate<int32_t>(value); }, node.type, {x})
                    : call_leaf(+[](double value) { return truncate<int64_t>(value); }, node.type, {x}));
  return bind(done);
}

Node* Lowering::add(Node node) {
  const size_t count = block_->nodes.size();
  node.note = comment_;
  Node* value = graph_.append(block_, std::move(node));
  if (block_->nodes.size() != count) comment_ = nullptr;
  return value;
}

Node* Lowering::retyped(Node* value, Type type) {
  if (value->type == type) return value;
  return value->is_constant() ? graph_.constant(type, value->value) : add({Op::kRetype, type, {value}});
}

Node* Lowering::access(Op op, Type type, BasicType width, const Place& place, Node* value) {
  Node node{.op = op, .type = type, .value = place.offset, .access = width, .scale = static_cast<uint8_t>(place.scale)};
  node.in.reserve(3);
  node.in.push_back(place.base);
  if (place.index != nullptr && place.index->is_constant() && std::in_range<int16_t>(place.index->value) &&
      std::in_range<int16_t>(place.offset)) {
    node.value += place.index->value << place.scale;
  } else if (place.index != nullptr) {
    node.in.push_back(place.index);
  }
  if (value != nullptr) node.in.push_back(value);
  return add(std::move(node));
}

Node* Lowering::read(const Place& place, BasicType width, Type type) {
  return access(Op::kRead, type == Type::kVoid ? type_of(width) : type, width, place);
}

void Lowering::write(const Place& place, Node* value, BasicType width) {
  access(Op::kWrite, Type::kVoid, width, place, value);
}

void Lowering::increase(const Place& place, int64_t amount) {
  write(place, add(Op::kAdd, Type::kLong, read(place), number(amount)));
}

Node* Lowering::address_at(const Place& place) {
  if (place.offset == 0 && place.index == nullptr) return place.base;
  return access(Op::kPlace, place.base->type == Type::kLong ? Type::kLong : Type::kAddress, BasicType::kVoid, place);
}

Node* Lowering::atomic(Op op, const Place& place, BasicType width, Type type, List<Node*> values) {
  values.insert(values.begin(), address_at({place.base, 0, place.index, place.scale}));
  return add({.op = op, .type = type, .in = std::move(values), .value = place.offset, .access = width});
}

Node* Lowering::call_runtime(const Node& node) {
  Node call = node;
  call.op = Op::kRuntime;
  call.value = static_cast<int64_t>(node.op);
  call.replacement = nullptr;
  for (Node*& input : call.in) input = resolved(input);
  if (call.is_safepoint()) addresses_.clear();
  comment(name_of(node.op));
  return add(std::move(call));
}

void Lowering::comment(std::string_view text) {
  if (list_assembly)
    comment_ = graph_.keep(comment_ != nullptr ? *comment_ + "; " + std::string(text) : std::string(text));
}

// An address is at hand after a merge if every way there brings the same.
void Lowering::Label::meet(const Addresses& more) {
  if (!addresses) addresses = more;
  std::erase_if(*addresses, [&](const auto& entry) { return std::ranges::find(more, entry) == more.end(); });
}

void Lowering::jump_if(Condition condition, Node* x, Node* y, double share, Label& to, Node* value) {
  Block* taken = graph_.new_block(block_->frequency * share);
  Block* rest = graph_.new_block(block_->frequency * (1 - share));
  graph_.branch(block_, {.in = {x, y}, .condition = condition, .note = std::exchange(comment_, nullptr)}, taken, rest);
  block_ = taken;
  jump(to, value);
  block_ = rest;
}

void Lowering::jump(Label& to, Node* value) {
  if (to.block == nullptr) to.block = graph_.new_block(0);
  to.block->frequency += block_->frequency;
  if (value != nullptr) to.values.push_back(value);
  to.meet(addresses_);
  graph_.jump(std::exchange(block_, nullptr), to.block);
}

Node* Lowering::bind(Label& label) {
  if (block_ != nullptr) jump(label);
  block_ = label.block;
  addresses_ = label.addresses.value_or(Addresses());
  return label.values.empty() ? nullptr : graph_.new_phi(block_, label.values[0]->type, label.values);
}

void Lowering::loop(Node* first, double rounds, FunctionRef<Node*(Node*)> body) {
  Block* header = graph_.new_block(block_->frequency * rounds);
  graph_.jump(block_, header);
  block_ = header;
  Node* variable = graph_.new_phi(header, first->type, {first});
  Node* next = body(variable);
  variable->in.push_back(next);
  graph_.jump(std::exchange(block_, nullptr), header);
}

}  // namespace newvm::jit
