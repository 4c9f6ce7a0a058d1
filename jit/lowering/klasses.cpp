// An object's klass, and what is asked of it: the functions of vm/object/klass.h, with their searches left to them.
#include "jit/lowering/lowering.h"

namespace newvm::jit {
namespace {

constexpr int kPointerScale = 3;

int32_t search_supertypes(const Klass* klass, const Klass* other) { return klass->is_subtype_of(other) ? 1 : 0; }

}  // namespace

Node* Lowering::klass_of(Node* reference) {
  const auto [offset, mask] = klass_load();
  if (mask == UINT32_MAX) return read({reference, offset}, BasicType::kInt, Type::kLong);
  Node* bits = read({reference, offset}, BasicType::kInt);
  return retyped(add(Op::kAnd, Type::kInt, bits, graph_.constant(Type::kInt, mask)), Type::kLong);
}

Node* Lowering::lower_load_klass(const Node& node) {
  if (node.value == 0) return klass_of(node.in[0]);
  constexpr double kShareOfNulls = 0.01;
  Label done;
  jump_if(Condition::kEq, node.in[0], graph_.null(), kShareOfNulls, done, number(node.value));
  jump(done, klass_of(node.in[0]));
  return bind(done);
}

Node* Lowering::lower_is_subtype(Node* klass, Node* other) {
  Node* yes = graph_.int_constant(1);
  Label search, done;
  if (other->is_constant() && reinterpret_cast<const Klass*>(other->value)->display_index < 0) {
    jump_if(Condition::kEq, read({klass, offsetof(Klass, secondary_cache)}), other, 1 - kSeldom, done, yes);
  } else {
    Node* depth = read({other, offsetof(Klass, display_index)}, BasicType::kInt);
    jump_if(Condition::kLt, depth, graph_.int_constant(0), kSeldom, search);
    Node* at_that_depth = read({klass, offsetof(Klass, display), depth, kPointerScale});
    jump(done, add(Op::kSetIf, Type::kInt, at_that_depth, other));
    bind(search);
    jump_if(Condition::kEq, read({klass, offsetof(Klass, secondary_cache)}), other, 1 - kSeldom, done, yes);
  }
  jump(done, call_leaf(search_supertypes, Type::kInt, {klass, other}));
  return bind(done);
}

Node* Lowering::lower_select_method(const Node& node) {
  Node* klass = node.in[0];
  const int64_t entry = int64_t{node.method->table_index} << kPointerScale;
  if (node.value == 0) return read({read({klass, offsetof(Klass, vtable)}), entry});

  Label found, done;
  constexpr double kRounds = 1.25;
  loop(read({klass, offsetof(Klass, itable)}), kRounds, [&](Node* row) {
    Node* interface = read({row, offsetof(ItableEntry, interface)});
    jump_if(Condition::kEq, interface, graph_.pointer(node.method->holder), 1 / kRounds, found, row);
    jump_if(Condition::kEq, interface, number(0), kSeldom, done, number(0));
    return address_at({row, sizeof(ItableEntry)});
  });
  Node* row = bind(found);
  jump(done, read({read({row, offsetof(ItableEntry, methods)}), entry}));
  return bind(done);
}

}  // namespace newvm::jit
