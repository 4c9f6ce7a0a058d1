// Simplifications that need to see only a node and its operands.
#include <bit>
#include <map>

#include "interpreter/arithmetic.h"
#include "jit/ir/graph.h"
#include "vm/threads/roots.h"

namespace newvm::jit {
namespace {

template <typename T>
std::optional<T> evaluate(Op op, T x, T y) {
  using namespace arithmetic;
  // clang-format off
  switch (op) {
    case Op::kAdd: return x + y;
    case Op::kSub: return x - y;
    case Op::kMul: return x * y;
    case Op::kAnd: return x & y;
    case Op::kOr: return x | y;
    case Op::kXor: return x ^ y;
    case Op::kMin: return std::min(x, y);
    case Op::kMax: return std::max(x, y);
    case Op::kShl: return shift_left(x, y);
    case Op::kShr: return shift_right(x, y);
    case Op::kUshr: return shift_right_unsigned(x, y);
    default: return y == 0 ? std::nullopt : std::optional(op == Op::kDiv ? divide(x, y) : arithmetic::remainder(x, y));
  }
  // clang-format on
}

// The greatest that an int can be, if it cannot be negative.
std::optional<int64_t> upper_bound(const Node* node) {
  if (node->is_constant() && node->value >= 0) return node->value;
  if (node->op == Op::kSetIf || node->op == Op::kIsSubtype) return 1;
  if (node->op == Op::kArrayLength) return INT32_MAX;
  if (node->op == Op::kLoad || node->op == Op::kConvert) {
    if (node->access == BasicType::kBoolean) return 1;
    if (node->access == BasicType::kChar) return UINT16_MAX;
  }
  if (node->op == Op::kAnd && node->in[1]->is_constant()) return upper_bound(node->in[1]);
  if (node->op == Op::kAdd && node->in[1]->is_constant() && node->in[0]->op != Op::kAdd) {
    const std::optional<int64_t> x = upper_bound(node->in[0]);
    const std::optional<int64_t> y = upper_bound(node->in[1]);
    if (x && y && *x + *y <= INT32_MAX) return *x + *y;
  }
  if (node->op == Op::kUshr && node->in[1]->is_constant() && (node->in[1]->value & 31) != 0) {
    return UINT32_MAX >> (node->in[1]->value & 31);
  }
  return std::nullopt;
}

Node* fold_integer(Graph& graph, Node* node) {
  Node*& x = node->in[0];
  Node*& y = node->in[1];
  if (node->is_commutative() && x->is_constant()) std::swap(x, y);
  if (x == y && (node->op == Op::kMin || node->op == Op::kMax)) return x;
  if (!y->is_constant()) return node;
  if (x->is_constant()) {
    const std::optional<int64_t> result =
        node->type == Type::kInt
            ? std::optional<int64_t>(evaluate(node->op, static_cast<int32_t>(x->value), static_cast<int32_t>(y->value)))
            : evaluate(node->op, x->value, y->value);
    return result ? graph.constant(node->type, *result) : node;
  }
  if (node->op == Op::kSub) {
    node->op = Op::kAdd;
    y = graph.constant(node->type, -y->value);
  }
  if (node->op == Op::kAdd && x->op == Op::kAdd && x->in[1]->is_constant()) {
    y = graph.constant(node->type, y->value + x->in[1]->value);
    x = x->in[0];
  }
  if (node->op == Op::kMul && y->value > 0 && std::has_single_bit(static_cast<uint64_t>(y->value))) {
    node->op = Op::kShl;
    y = graph.int_constant(std::countr_zero(static_cast<uint64_t>(y->value)));
  }
  // clang-format off
  switch (node->op) {
    case Op::kMin: case Op::kMax: return node;
    case Op::kMul: return y->value == 0 ? y : node;
    case Op::kDiv: return y->value == 1 ? x : node;
    case Op::kRem: return y->value == 1 ? graph.constant(node->type, 0) : node;
    case Op::kAnd:
      if (y->value == -1 || (y->value == 1 && node->type == Type::kInt && upper_bound(x) == 1)) return x;
      return y->value == 0 ? y : node;
    default: return y->value == 0 ? x : node;
  }
  // clang-format on
}

Node* fold_conversion(Graph& graph, Node* node) {
  Node* x = node->in[0];
  if (is_floating_point(x->type)) return node;
  if (x->is_constant()) {
    // clang-format off
    switch (node->access) {
      case BasicType::kByte: return graph.int_constant(static_cast<int8_t>(x->value));
      case BasicType::kChar: return graph.int_constant(static_cast<uint16_t>(x->value));
      case BasicType::kShort: return graph.int_constant(static_cast<int16_t>(x->value));
      case BasicType::kFloat: return graph.constant(node->type, std::bit_cast<int32_t>(static_cast<float>(x->value)));
      case BasicType::kDouble: return graph.constant(node->type, std::bit_cast<int64_t>(static_cast<double>(x->value)));
      default: return graph.constant(node->type, x->value);
    }
    // clang-format on
  }
  if ((x->op == Op::kLoad || x->op == Op::kConvert) && x->access == node->access) return x;
  if (node->access == BasicType::kChar && upper_bound(x).value_or(INT32_MAX) <= UINT16_MAX) return x;
  const bool undoes_widening = node->access == BasicType::kInt && x->op == Op::kConvert && x->in[0]->type == Type::kInt;
  return undoes_widening ? x->in[0] : node;
}

int64_t read_raw(Address address, BasicType type) {
  // clang-format off
  switch (type) {
    case BasicType::kBoolean: case BasicType::kByte: return *reinterpret_cast<int8_t*>(address);
    case BasicType::kChar: return *reinterpret_cast<uint16_t*>(address);
    case BasicType::kShort: return *reinterpret_cast<int16_t*>(address);
    case BasicType::kInt: case BasicType::kFloat: return *reinterpret_cast<int32_t*>(address);
    default: return *reinterpret_cast<int64_t*>(address);
  }
  // clang-format on
}

// Beyond a check that must fail, the object may be of any class or length.
bool has_place_for(const Node& load, const Object* object) {
  const Klass& klass = *object->klass();
  if (load.field != nullptr) return load.field->is_static() || klass.is_subtype_of(load.field->holder);
  if (load.has_index() || !klass.is_array() || element_access(klass) != load.access) return false;
  const int64_t index = (load.value - geometry.array_base(load.access)) / geometry.size_of(load.access);
  return index >= 0 && index < object->length();
}

Node* fold_constant_load(Graph& graph, Node* load) {
  const Node* base = load->in[0];
  const Object* object = base->object();
  const bool is_final = load->constancy == Constancy::kFinal;
  if ((!is_final && load->constancy != Constancy::kStable) || !has_place_for(*load, object)) return load;
  if (load->type != Type::kRef) {
    const int64_t bits = read_raw(reinterpret_cast<Address>(&object->field<char>(load->value)), load->access);
    return is_final || bits != 0 ? graph.constant(load->type, bits) : load;
  }
  Object* value = object->reference_at(load->value);
  if (value == nullptr) return is_final ? graph.null() : load;
  // One root for each such field, however often it is compiled. Compilations take turns.
  static auto& roots = *new std::map<std::pair<int64_t, int64_t>, Object**>;  // a compiler thread outlives statics
  Object**& root = roots[{base->value, load->value}];
  if (root == nullptr || *root != value) root = new_global_root(value);
  return graph.object(root);
}

Node* fold_access(Graph& graph, Node* node) {
  constexpr int64_t kGreatestFoldedIndex = 1 << 20;
  if (node->has_index() && node->in[1]->is_constant() &&
      holds(Condition::kBelow, node->in[1]->value, kGreatestFoldedIndex)) {
    node->value += node->in[1]->value * geometry.size_of(node->access);
    node->remove_operand(1);
  }
  return node->op == Op::kLoad && node->in[0]->op == Op::kObject ? fold_constant_load(graph, node) : node;
}

// Unsafe's access of a field or element that the compiler can name is an ordinary one.
Node* fold_unsafe_access(Graph& graph, Node* node) {
  const Klass* klass = node->in[0]->klass;
  const int64_t offset = node->in[1]->value;
  if (klass == nullptr || !node->in[0]->non_null || !node->in[1]->is_constant()) return node;
  for (const Klass* holder = klass; holder != nullptr; holder = holder->super) {
    for (const Field& field : holder->fields) {
      if (!field.is_static() && field.offset == offset && field.type == node->access) node->field = &field;
    }
  }
  const bool is_element = klass->is_array() && element_access(*klass) == node->access && offset <= INT32_MAX &&
                          offset >= klass->array_base() && offset % geometry.size_of(node->access) == 0;
  if (klass->kind == KlassKind::kReference || (node->field == nullptr && !is_element)) return node;
  node->op = node->op == Op::kLoadAt ? Op::kLoad : Op::kStore;
  node->value = offset;
  node->remove_operand(1);
  return fold_access(graph, node);
}

Node* fold_allocation(Node* node) {
  if (!node->in[0]->is_constant()) return node;
  auto* klass = reinterpret_cast<Klass*>(node->in[0]->value);
  if (!node->can_allocate(klass)) return node;
  node->op = Op::kAllocate;
  node->klass = klass;
  node->remove_operand(0);
  return node;
}

Node* fold_byte_swap(Graph& graph, Node* node) {
  Node* x = node->in[0];
  if (!x->is_constant()) return x->op == Op::kByteSwap ? x->in[0] : node;
  const auto swapped = static_cast<int64_t>(__builtin_bswap64(x->value));
  return graph.constant(node->type, node->type == Type::kInt ? swapped >> 32 : swapped);
}

std::optional<bool> are_same_reference(const Node* x, const Node* y) {
  if (x->is_blockless() && y->is_blockless()) return false;  // each constant exists once
  if (y->is_constant(0) && x->non_null) return false;
  if (x->op == Op::kAllocate && (y->op == Op::kAllocate || y->op == Op::kParameter || y->is_blockless())) return false;
  return std::nullopt;
}

}  // namespace

std::optional<bool> decide(Graph& graph, Node* node) {
  Node*& x = node->in[0];
  Node*& y = node->in[1];
  Condition& condition = node->condition;
  const bool equality = condition <= Condition::kNe;
  if (is_floating_point(x->type)) return std::nullopt;
  if (x == y) return holds(condition, 0, 0);
  if (equality && x->is_blockless()) std::swap(x, y);
  if (x->type == Type::kRef) {
    const std::optional<bool> same = are_same_reference(x, y);
    return same ? std::optional(*same == (condition == Condition::kEq)) : std::nullopt;
  }
  if (!y->is_constant()) return std::nullopt;
  if (x->is_constant()) return holds(condition, x->value, y->value);

  // Test the comparison's own operands, not the number that it gives.
  const bool of_set = x->op == Op::kSetIf && equality;
  const bool of_compare =
      x->op == Op::kCompare && condition < Condition::kBelow && !(equality && is_floating_point(x->in[0]->type));
  if (y->value == 0 && (of_set || of_compare)) {
    const Node* inner = x;
    if (of_set) condition = condition == Condition::kNe ? inner->condition : !inner->condition;
    node->value = inner->value;
    x = inner->in[0];
    y = inner->in[1];
    return decide(graph, node);
  }
  const std::optional<int64_t> bound = x->type == Type::kInt ? upper_bound(x) : std::nullopt;
  if (bound && (y->value > *bound || (y->value < 0 && condition < Condition::kBelow)))
    return holds(condition, 0, y->value);
  if (bound && y->value == 0 && (condition == Condition::kLt || condition == Condition::kGe))
    return holds(condition, 0, 0);
  return std::nullopt;
}

Node* fold(Graph& graph, Node* node) {
  if (node->operand_count == 0 || node->type == Type::kVector) return node;
  Node* x = node->in[0];
  if (node->op >= Op::kAdd && node->op <= Op::kRem) {
    return is_floating_point(node->type) ? node : fold_integer(graph, node);
  }
  switch (node->op) {
    case Op::kCast: return x;
    case Op::kNeg: return x->is_constant() && !is_floating_point(x->type) ? graph.constant(x->type, -x->value) : node;
    case Op::kBitCast: return x->is_constant() ? graph.constant(node->type, x->value) : node;
    case Op::kConvert: return fold_conversion(graph, node);
    case Op::kSetIf: {
      const std::optional<bool> outcome = decide(graph, node);
      return outcome ? graph.int_constant(*outcome ? 1 : 0) : node;
    }
    case Op::kSelect: {
      const std::optional<bool> outcome = decide(graph, node);
      return outcome ? node->in[*outcome ? 2 : 3] : node->in[2] == node->in[3] ? node->in[2] : node;
    }
    case Op::kByteSwap: return fold_byte_swap(graph, node);
    case Op::kAllocateOf: return fold_allocation(node);
    case Op::kLoadAt:
    case Op::kStoreAt: return fold_unsafe_access(graph, node);
    case Op::kLoadKlass:
      if (x->op == Op::kAllocateOf) return x->in[0];
      if (x->non_null || node->value == reinterpret_cast<int64_t>(x->klass)) {
        if (x->klass != nullptr) return graph.pointer(x->klass);
        node->value = 0;
      }
      if (x->is_constant(0) && node->value != 0) return graph.constant(Type::kLong, node->value);
      return x->klass != nullptr && node->value == 0 ? graph.pointer(x->klass) : node;
    case Op::kArrayLength:
      if (x->op == Op::kAllocateOf && x->operand_count == 2) return x->in[1];
      if (x->klass == nullptr || !x->klass->is_array()) return node;
      return x->op == Op::kAllocate ? x->in[0]
             : x->op == Op::kObject ? graph.int_constant(x->object()->length())
                                    : node;
    case Op::kLoadRaw:
      if (!x->is_constant() || node->is_volatile) return node;
      return graph.constant(node->type, read_raw(x->value + node->value, node->access));
    case Op::kIsSubtype:
      if (x == node->in[1]) return graph.int_constant(1);
      if (!x->is_constant() || !node->in[1]->is_constant()) return node;
      return graph.int_constant(
          reinterpret_cast<Klass*>(x->value)->is_subtype_of(reinterpret_cast<Klass*>(node->in[1]->value)) ? 1 : 0);
    case Op::kLoad:
    case Op::kStore: return fold_access(graph, node);
    default: return node;
  }
}

}  // namespace newvm::jit
