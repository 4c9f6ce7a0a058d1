#include "jit/intrinsics/intrinsic.h"

#include <bit>
#include <unordered_map>

#include "vm/classes/classes.h"

namespace newvm::jit {
namespace {

const IntrinsicEntry* find_intrinsic(const Method& method) {
  using ByHolder = std::unordered_map<std::string_view, std::vector<const IntrinsicEntry*>>;
  static const ByHolder& by_holder = *[] {
    auto* entries = new ByHolder;  // the compiler's thread outlives statics
    for (const IntrinsicTable table : {array_intrinsics(), class_intrinsics(), number_intrinsics(), object_intrinsics(),
                                       reflection_intrinsics(), string_intrinsics(), unsafe_intrinsics()}) {
      for (const IntrinsicEntry& entry : table) (*entries)[entry.holder].push_back(&entry);
    }
    return entries;
  }();
  const auto found = method.holder->loader == boot_loader() ? by_holder.find(method.holder->name) : by_holder.end();
  if (found == by_holder.end()) return nullptr;
  for (const IntrinsicEntry* entry : found->second) {
    if ((entry->name.empty() || entry->name == method.name) &&
        (entry->descriptor.empty() || entry->descriptor == method.descriptor)) {
      return entry;
    }
  }
  return nullptr;
}

}  // namespace

void Builder::intrinsic(Method& callee, Edges& returns) {
  if (const IntrinsicEntry* entry = find_intrinsic(callee)) Intrinsic(*this, callee, returns).build(entry->build);
}

Intrinsic::Intrinsic(Builder& builder, Method& method, Builder::Edges& returns)
    : callee(method), graph(builder.graph_), builder_(builder), returns_(returns) {
  std::copy_if(builder.slots_.end() - callee.argument_slots, builder.slots_.end(), std::back_inserter(arguments_),
               [](const Node* slot) { return slot != nullptr; });
}

void Intrinsic::build(void (*function)(Intrinsic&)) {
  function(*this);
  leave_to_library();
  builder_.merge(std::move(left_), position().bci);
}

void Intrinsic::leave_to_library() {
  if (builder_.block_ != nullptr) left_.push_back({std::exchange(builder_.block_, nullptr), builder_.slots_});
}

Klass* Intrinsic::named_klass() const {
  return try_resolve_call(builder_.scope_->method, builder_.scope_->bytecode).value_or(CallTarget{}).named;
}

void Intrinsic::require(Condition condition, Node* x, Node* y) {
  may_guess() ? builder_.guard(Trap::kIntrinsic, condition, x, y) : test(condition, x, y);
}

void Intrinsic::test(Condition condition, Node* x, Node* y) {
  constexpr double kUsually = 0.97;
  Node question{.op = Op::kIf, .in = {x, y}, .condition = condition};
  if (decide(graph, &question) != true) left_.push_back(builder_.branch(condition, x, y, kUsually));
}

void Intrinsic::require_range(Node* length, Node* index, Node* count) {
  require(Condition::kGe, index, integer(0));
  require(Condition::kGe, count, integer(0));
  require(Condition::kLe, count, add(Op::kSub, length, index));
}

void Intrinsic::when(Condition condition, Node* x, Node* y, double probability, FunctionRef<void()> body) {
  Builder::Edge otherwise = builder_.branch(condition, x, y, probability);
  body();
  leave_to_library();
  builder_.resume(std::move(otherwise));
}

void Intrinsic::give(Node* result) {
  builder_.slots_.resize(builder_.slots_.size() - callee.argument_slots);
  if (result != nullptr) builder_.push(result);
  returns_.push_back({std::exchange(builder_.block_, nullptr), builder_.slots_});
}

void Intrinsic::delegate(Method& other) {
  builder_.invoke_direct(other, returns_);
  builder_.block_ = nullptr;
}

void Intrinsic::call_instead(Node* address, Message why_not_inlined) {
  builder_.call(callee, address, std::move(why_not_inlined), returns_);
  builder_.block_ = nullptr;
}

Node* Intrinsic::set_if(Condition condition, Node* x, Node* y) {
  return add({.op = Op::kSetIf, .type = Type::kInt, .in = {x, y}, .condition = condition});
}

Node* Intrinsic::widen(Node* value) {
  return add({.op = Op::kConvert, .type = Type::kLong, .in = {value}, .access = BasicType::kLong});
}

Node* Intrinsic::touch(Node node) {
  builder_.checkpoint();
  return add(std::move(node));
}

Node* Intrinsic::klass_behind(Node* mirror) {
  if (mirror->op == Op::kLoadMirror) return mirror->in[0];
  static const Field& field = *well_known.klass->find_field("klass");
  return load(mirror, field, Constancy::kFinal);
}

Node* Intrinsic::load(Node* object, const Field& field, Constancy constancy) {
  return touch({.op = Op::kLoad,
                .type = type_of(field.type),
                .in = {object},
                .value = field.offset,
                .access = field.type,
                .constancy = constancy,
                .field = &field});
}

Node* Intrinsic::load_variable(Node* base, size_t offset, BasicType type) {
  Node* address = add(Op::kAdd, base, number(static_cast<int64_t>(offset)));
  return add({.op = Op::kLoadAt, .type = type_of(type), .in = {graph.null(), address}, .access = type});
}

Node* Intrinsic::offset_of(Node* index, BasicType type, BasicType scale) {
  const int shift = std::countr_zero<uint32_t>(geometry.size_of(scale == BasicType::kVoid ? type : scale));
  return add(Op::kAdd, add(Op::kShl, widen(index), integer(shift)), number(geometry.array_base(type)));
}

Node* Intrinsic::allocate(Node* klass, Node* length, BasicType element) {
  Node allocation{.op = Op::kAllocateOf, .type = Type::kRef, .in = {klass}, .access = element, .non_null = true};
  if (length != nullptr) allocation.in.push_back(length);
  return touch(builder_.with_state(std::move(allocation)));
}

Node* Intrinsic::add_inside_callee(Node node) {
  builder_.checkpointed_ = nullptr;
  Node* added = touch(std::move(node));
  auto& call_sites = builder_.compilation_.call_sites;
  added->position = {&callee, 0, call_sites.emplace_back(builder_.with_state({Op::kCheckpoint}).state).get()};
  return added;
}

}  // namespace newvm::jit
