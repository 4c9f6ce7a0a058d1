// Copies, fills and Unsafe's accesses, where a virtual object takes part and the places are constants.
//
//   b = a.clone(); return b[1]               =>    return a[1]
//   putInt(bytes, 16, x); getInt(bytes, 16)  =>    x
//
// Each function gives false if the node is still to be copied, with real operands.
#include "jit/escape/analysis.h"

namespace newvm::jit {
namespace {

constexpr int kByteBits = 8;

// What `byte` is the byte of this number of, if it was cut from a wider value. Else null.
Node* whole_of(Node* byte, int number) {
  if (byte->op != Op::kConvert || byte->access != BasicType::kByte) return nullptr;
  Node* shifted = byte->in[0];
  if (number == 0) return shifted;
  return shifted->op == Op::kShr && shifted->in[1]->is_constant(int64_t{number} * kByteBits) ? shifted->in[0] : nullptr;
}

}  // namespace

ObjectState* EscapeAnalysis::wholly_virtual(Node* old) {
  Node* value = value_of(old);
  return value->is_virtual() && state_of(value).real == nullptr ? &state_of(value) : nullptr;
}

// Empty unless the array is wholly virtual, and the range constant and within it.
std::span<Node*> EscapeAnalysis::virtual_range(Node* old_array, Node* old_index, Node* old_length) {
  ObjectState* array = wholly_virtual(old_array);
  const Node* index = value_of(old_index);
  const Node* length = value_of(old_length);
  if (array == nullptr || !value_of(old_array)->klass->is_array() || !index->is_constant() || !length->is_constant() ||
      index->value < 0 || length->value < 0 || index->value + length->value > std::ssize(array->members)) {
    return {};
  }
  return std::span(array->members).subspan(index->value, length->value);
}

bool EscapeAnalysis::fill_virtual(Node* old) {
  const std::span<Node*> elements = virtual_range(old->in[0], old->in[1], old->in[2]);
  Node* value = value_of(old->in[3]);
  if (elements.empty() || elements[0]->type != value->type) return false;
  std::ranges::fill(elements, converted(value, old->access));
  return true;
}

bool EscapeAnalysis::copy_virtual(Node* old) {
  const Node* length = value_of(old->in[4]);
  if (length->is_constant(0)) return true;
  const auto range = [&](int array) { return virtual_range(old->in[array], old->in[array + 1], old->in[4]); };
  constexpr int kFrom = 0, kTo = 2;
  const auto element = [&](Op op, int array, int i) {
    Node* index =
        graph_.append(path_.block, {Op::kAdd, Type::kInt, {value_of(old->in[array + 1]), graph_.int_constant(i)}});
    return Node{.op = op,
                .in = {value_of(old->in[array]), index},
                .value = geometry.array_base(old->access),
                .access = old->access};
  };
  if ((range(kFrom).empty() || range(kTo).empty()) &&
      (!length->is_constant() || length->value > kLongestFollowedCopy)) {
    return false;
  }
  // All that must be real is made so before the first store, for a failure repeats the whole copy.
  if (range(kFrom).empty()) escaped(old->in[kFrom], *old);
  if (range(kTo).empty()) escaped(old->in[kTo], *old);
  for (size_t i = 0; range(kTo).empty() && i < range(kFrom).size(); ++i) {
    const Cause stored{.code = "jit:stored-to-element", .where = old->position, .escapes = true};
    if (Node* value = range(kFrom)[i]; value->is_virtual()) materialize(value, stored);
  }
  const std::span<Node*> from = range(kFrom), to = range(kTo);
  if (from.empty() && to.empty()) return false;

  List<Node*> values(from.begin(), from.end());
  for (int i = 0; from.empty() && i < length->value; ++i) {
    Node load = element(Op::kLoad, kFrom, i);
    load.type = type_of(old->access);
    values.push_back(graph_.append(path_.block, std::move(load)));
  }
  if (!to.empty()) std::ranges::copy(values, to.begin());
  for (int i = 0; to.empty() && i < length->value; ++i) {
    Node store = element(Op::kStore, kTo, i);
    store.in.push_back(values[i]);
    graph_.append(path_.block, std::move(store));
  }
  return true;
}

bool EscapeAnalysis::access_unsafely(Node* old) {
  if (!value_of(old->in[0])->is_virtual()) return false;
  ObjectState* object = wholly_virtual(old->in[0]);
  const Node* offset = value_of(old->in[1]);
  const Shape& shape = *value_of(old->in[0])->shape;
  const auto found = std::ranges::find(shape.members, offset->value, &Shape::Member::offset);
  const bool is_followed = object != nullptr && offset->is_constant() && shape.cache == nullptr;
  if (is_followed && found != shape.members.end()) {
    const std::span<Node*> rest = std::span(object->members).subspan(found - shape.members.begin());
    const size_t size = geometry.size_of(old->access);
    const bool is_bytes = shape.klass->element_type == BasicType::kByte && old->access != BasicType::kObject;
    if (found->type == old->access && access_member(old, rest[0])) return true;
    if (is_bytes && size > 1 && size <= rest.size() && !old->is_atomic()) {
      if (const auto later = needed_whole_.find(&shape); later != needed_whole_.end()) {
        materialize(value_of(old->in[0]), later->second);
        return false;
      }
      if (old->op == Op::kStoreAt) cut_into_bytes_[&shape] = path_.block->frequency;
      access_bytes(old, rest.first(size));
      return true;
    }
  }
  const bool is_mark = offset->is_constant() && offset->value < geometry.header_size();
  materialize(value_of(old->in[0]), {is_mark ? "jit:header-needed" : "jit:unsafe-place", old->position});
  return false;
}

// No other thread can see the member, so an atomic operation is a load and a store.
bool EscapeAnalysis::access_member(Node* old, Node*& member) {
  Node* before = member;
  Node* value = value_of(old->in[old->operand_count - 1]);
  if (old->op == Op::kStoreAt || old->op == Op::kExchange) member = value;
  if (old->op == Op::kFetchAndAdd) {
    member = converted(graph_.append(path_.block, {Op::kAdd, old->type, {before, value}}), old->access);
  }
  if (old->op == Op::kCompareAndSwap) {
    Node* expected = value_of(old->in[2]);
    if (before != expected && (before->is_virtual() || expected->is_virtual() || value->is_virtual())) return false;
    member = before == expected
                 ? value
                 : graph_.append(path_.block, {Op::kSelect, value->type, {before, expected, value, before}});
    if (old->value != 0) before = graph_.append(path_.block, {Op::kSetIf, Type::kInt, {before, expected}});
  }
  if (old->type != Type::kVoid) define(old, before);
  return true;
}

// A wider value in an array of bytes, least significant first: what a ByteBuffer does.
void EscapeAnalysis::access_bytes(Node* old, std::span<Node*> bytes) {
  const Type bits = bytes.size() == sizeof(int64_t) ? Type::kLong : Type::kInt;
  const auto operate = [&](Op op, Node* x, Node* y) { return graph_.append(path_.block, {op, bits, {x, y}}); };
  const auto cast = [&](Node* x, Type type) {
    return x->type == type ? x : graph_.append(path_.block, {Op::kBitCast, type, {x}});
  };
  const int count = static_cast<int>(bytes.size());
  if (old->op == Op::kStoreAt) {
    Node* value = cast(value_of(old->in[2]), bits);
    for (int i = 0; i < count; ++i) {
      bytes[i] = converted(operate(Op::kShr, value, graph_.int_constant(i * kByteBits)), BasicType::kByte);
    }
    return;
  }
  Node* value = whole_of(bytes[0], 0);
  for (int i = 0; value != nullptr && i < count; ++i) {
    if (value->type != bits || whole_of(bytes[i], i) != value) value = nullptr;
  }
  if (value == nullptr) {
    value = graph_.constant(bits, 0);
    for (int i = 0; i < count; ++i) {
      Node* byte = bits == Type::kLong ? converted(bytes[i], BasicType::kLong) : bytes[i];
      byte = operate(Op::kAnd, byte, graph_.constant(bits, UINT8_MAX));
      value = operate(Op::kOr, value, operate(Op::kShl, byte, graph_.int_constant(i * kByteBits)));
    }
  }
  define(old, converted(cast(value, old->type), old->access));
}

// Between integers; anything else that has the type already stays as it is.
Node* EscapeAnalysis::converted(Node* value, BasicType type) {
  const bool is_narrow = type == BasicType::kByte || type == BasicType::kShort || type == BasicType::kChar;
  if (!is_narrow && value->type == type_of(type)) return value;
  return graph_.append(path_.block, {.op = Op::kConvert, .type = type_of(type), .in = {value}, .access = type});
}

}  // namespace newvm::jit
