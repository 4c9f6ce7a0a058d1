#include "jit/ir/node.h"

namespace newvm::jit {

Type type_of(BasicType type) {
  // clang-format off
  switch (type) {
    case BasicType::kLong: return Type::kLong;
    case BasicType::kFloat: return Type::kFloat;
    case BasicType::kDouble: return Type::kDouble;
    case BasicType::kObject: return Type::kRef;
    case BasicType::kVoid: return Type::kVoid;
    default: return Type::kInt;
  }
  // clang-format on
}

bool holds(Condition condition, int64_t x, int64_t y) {
  const bool outcomes[] = {x == y, x<y, x> y, static_cast<uint64_t>(x) < static_cast<uint64_t>(y)};
  const auto index = static_cast<int>(condition);
  return outcomes[index / 2] != (index % 2 == 1);
}

std::string_view name_of(Op op) {
#define NEWVM_NODE_NAME(name, kind) #name,
  static constexpr std::string_view kNames[] = {NEWVM_NODES(NEWVM_NODE_NAME)};
#undef NEWVM_NODE_NAME
  return kNames[static_cast<int>(op)].substr(1);
}

std::string_view describe(Trap trap) {
#define NEWVM_TRAP_TEXT(name, text) text,
  static constexpr std::string_view kTexts[] = {NEWVM_TRAPS(NEWVM_TRAP_TEXT)};
#undef NEWVM_TRAP_TEXT
  return kTexts[static_cast<int>(trap)];
}

std::optional<Position> Position::in_user_code() const {
  if (method->holder->is_user && !method->holder->is_hidden) return *this;
  if (caller == nullptr) return std::nullopt;
  return Position{caller->method, caller->bci, caller->caller.get()}.in_user_code();
}

void Node::copy_state(const Node& other) {
  in.resize(operand_count);
  in.insert(in.end(), other.in.begin() + other.operand_count, other.in.end());
  state = other.state;
  virtuals = other.virtuals;
  for (VirtualObject& object : virtuals) object.first += operand_count - other.operand_count;
}

void Node::guard_earlier(const Node& earlier) {
  copy_state(earlier);
  trap = Trap::kHoisted;
  is_final_guess = false;
}

void Node::remove_operand(int index) {
  in.erase(in.begin() + index);
  --operand_count;
  for (VirtualObject& object : virtuals) --object.first;
}

bool Node::can_allocate(const Klass* candidate) const {
  if (candidate == nullptr) return false;
  if (access == BasicType::kVoid) return candidate->is_initialized() && candidate->fast_allocatable;
  return candidate->is_array() && geometry.size_of(candidate->element_type) == geometry.size_of(access);
}

Node* Node::elements_overwritten_in(const Node* array) const {
  const auto starts_it = [&](int at) { return in[at] == array && in[at + 1]->is_constant(0); };
  if (op == Op::kArrayCopy && starts_it(2) && in[0] != array) return in[4];
  return op == Op::kArrayFill && starts_it(0) ? in[2] : nullptr;
}

}  // namespace newvm::jit
