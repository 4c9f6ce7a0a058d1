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

}  // namespace newvm::jit
