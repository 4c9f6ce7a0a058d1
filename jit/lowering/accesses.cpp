// Fields and elements: from a reference to its instance (vm/object/object.h), compressed references (geometry.h) and
// the write barrier (vm/heap/card_table.h).
#include <bit>
#include <cstring>

#include "jit/lowering/lowering.h"
#include "vm/heap/card_table.h"

namespace newvm::jit {
namespace {

int scale_of(BasicType type) { return std::countr_zero<uint32_t>(geometry.size_of(type)); }

// What a place of this type holds, as a plain number.
BasicType stored_width(BasicType type) {
  return type != BasicType::kObject ? type : geometry.compressed_oops ? BasicType::kInt : BasicType::kLong;
}

// `pattern` is the element over and over, so it may be stored at any multiple of the element's size.
void fill_bytes(char* start, size_t size, uint64_t pattern) {
  const uint64_t line[] = {pattern, pattern, pattern, pattern};
  if (std::rotl(pattern, 8) == pattern) {
    std::memset(start, static_cast<int>(pattern), size);
  } else if (size < sizeof line) {
    std::memcpy(start, line, size);
  } else {
    for (size_t done = 0; done + sizeof line < size; done += sizeof line) std::memcpy(start + done, line, sizeof line);
    std::memcpy(start + size - sizeof line, line, sizeof line);
  }
}

}  // namespace

Lowering::Place Lowering::place_of(const Node& access) {
  return {instance_of(access.in[0]), access.value, access.has_index() ? access.in[1] : nullptr,
          scale_of(access.access)};
}

Lowering::Place Lowering::element_place(Node* array, Node* index, BasicType type) {
  return {instance_of(array), geometry.array_base(type), index, scale_of(type)};
}

// With no object, the offset is the address.
Lowering::Place Lowering::unsafe_place(Node* base, Node* offset) {
  if (base->is_constant(0)) return {offset};
  if (base->non_null || !geometry.handles) return {instance_of(base), 0, offset};
  Label done;
  jump_if(Condition::kEq, base, graph_.null(), kSeldom, done, graph_.constant(Type::kAddress, 0));
  jump(done, instance_of(base));
  return {bind(done), 0, offset};
}

Node* Lowering::decode(Node* narrow, bool non_null) {
  Node* shift = graph_.int_constant(geometry.oop_shift);
  if (geometry.oop_base == 0) return retyped(add(Op::kShl, Type::kRef, narrow, shift), Type::kRef);
  Node* distance = retyped(add(Op::kShl, Type::kLong, narrow, shift), Type::kLong);
  Node* reference = add(Op::kAdd, Type::kRef, distance, number(static_cast<int64_t>(geometry.oop_base)));
  return non_null ? reference
                  : add({Op::kSelect, Type::kRef, {narrow, graph_.int_constant(0), graph_.null(), reference}});
}

// Only the low half of the result counts.
Node* Lowering::encode(Node* reference) {
  if (!geometry.compressed_oops || reference->is_constant()) return reference;
  Node* distance = add(Op::kSub, Type::kLong, reference, number(static_cast<int64_t>(geometry.oop_base)));
  Node* narrow = add(Op::kUshr, Type::kLong, distance, graph_.int_constant(geometry.oop_shift));
  if (geometry.oop_base == 0 || reference->non_null) return narrow;
  return add({Op::kSelect, Type::kLong, {reference, graph_.null(), number(0), narrow}});
}

Node* Lowering::load(const Place& place, const Node& node) {
  if (node.access != BasicType::kObject || !geometry.compressed_oops) {
    Node* value = read(place, stored_width(node.access), node.type);
    value->lane = node.lane;
    return value;
  }
  return decode(read(place, BasicType::kInt), node.non_null);
}

void Lowering::store_without_barrier(const Place& place, BasicType type, Node* value) {
  write(place, type == BasicType::kObject ? encode(value) : value, stored_width(type));
}

void Lowering::store(const Place& place, const Node& node) {
  Node* value = node.in[node.operand_count - 1];
  store_without_barrier(place, node.access, value);
  if (value->type == Type::kRef && !value->is_constant()) mark_card(place);
  if (node.is_volatile) add({.op = Op::kFence, .value = 1});
}

Node* Lowering::card_index(const Place& place) {
  return add(Op::kUshr, Type::kLong, address_at(place), graph_.int_constant(CardTable::kShift));
}

Lowering::Place Lowering::card_at(Node* index) {
  const auto table = static_cast<int64_t>(card_table.biased_base);
  return std::in_range<int32_t>(table) ? Place{index, table} : Place{index, 0, number(table)};
}

// Threads that wrote their cards each time would fight over the table's cache lines.
void Lowering::mark_card(const Place& place) {
  comment("card mark");
  access(Op::kWriteIfChanged, Type::kVoid, BasicType::kByte, card_at(card_index(place)),
         graph_.int_constant(CardTable::kDirty));
}

Node* Lowering::lower_atomic(const Node& node) {
  const Place place = unsafe_place(node.in[0], node.in[1]);
  const bool is_reference = node.access == BasicType::kObject;
  const bool is_narrow = is_reference && geometry.compressed_oops;
  const Type type = type_of(is_narrow ? BasicType::kInt : node.access);
  List<Node*> values(node.in.begin() + 2, node.in.end());
  for (Node*& value : values) value = is_narrow ? retyped(encode(value), type) : value;
  const Op op = node.op == Op::kExchange      ? Op::kAtomicSwap
                : node.op == Op::kFetchAndAdd ? Op::kAtomicAdd
                                              : Op::kAtomicCompare;
  Node* old = atomic(op, place, stored_width(node.access), type, values);
  if (is_reference && !node.in.back()->is_constant()) mark_card(place);
  if (op == Op::kAtomicCompare && node.value != 0) return add(Op::kSetIf, Type::kInt, old, values[0]);
  return is_narrow ? decode(old, false) : old;
}

void Lowering::lower_copy(const Node& node) {
  const int scale = scale_of(node.access);
  Node* length = node.in[4];
  comment("System.arraycopy");
  Node* from = address_at(element_place(node.in[0], node.in[1], node.access));
  Node* to = address_at(element_place(node.in[2], node.in[3], node.access));
  Node* size = add(Op::kShl, Type::kLong, length, graph_.int_constant(scale));
  add({Op::kMoveBytes, Type::kVoid, {to, from, size}, reinterpret_cast<int64_t>(&std::memmove)});
  if (node.access != BasicType::kObject) return;

  comment("card marks, from the last element's back to the first's");
  Node* last = card_index({to, -1, length, scale});
  Node* first = card_index({to});
  Label done;
  constexpr double kRounds = 1.25;
  loop(last, kRounds, [&](Node* card) {
    write(card_at(card), graph_.int_constant(CardTable::kDirty), BasicType::kByte);
    jump_if(Condition::kLe, card, first, 1 / kRounds, done);
    return add(Op::kAdd, Type::kLong, card, number(-1));
  });
  bind(done);
}

void Lowering::lower_fill(const Node& node) {
  const int scale = scale_of(node.access);
  const uint64_t mask = ~uint64_t{0} >> (64 - (8 << scale));
  Node* value = node.in[3];
  if (is_floating_point(value->type))
    value = add({Op::kBitCast, is_wide(value->type) ? Type::kLong : Type::kInt, {value}});
  Node* bits = add(Op::kAnd, Type::kLong, retyped(value, Type::kLong), number(static_cast<int64_t>(mask)));
  Node* pattern = add(Op::kMul, Type::kLong, bits, number(static_cast<int64_t>(~uint64_t{0} / mask)));
  Node* size = add(Op::kShl, Type::kLong, node.in[2], graph_.int_constant(scale));
  call_leaf(fill_bytes, Type::kVoid, {address_at(element_place(node.in[0], node.in[1], node.access)), size, pattern});
}

Node* Lowering::lower_leaf_call(const Node& node) {
  List<Node*> arguments;
  for (auto operand = node.in.begin(); operand != node.in.end(); ++operand) {
    Node* value = *operand;
    arguments.push_back(value->type == Type::kRef ? address_at({instance_of(value), 0, *++operand}) : value);
  }
  if (node.method != nullptr) comment("call " + node.method->external_name());
  return add({Op::kLeafCall, node.type, std::move(arguments), node.value});
}

}  // namespace newvm::jit
