// An intrinsic is a library method that the JIT builds from a few nodes instead of calling it. The passes see only
// those nodes, so an object that `clone` or `Unsafe` makes can be removed like any other.
//
//   invokevirtual Unsafe.allocateInstance(Point.class)   =>   p = Allocate Point
//
// Each builds the usual case, and leaves the rest (a null, a bad index) to the library's own method, which then throws
// what it always has. So the invariant: an intrinsic does nothing that the program can see before its last check.
#pragma once

#include "jit/builder/builder.h"

namespace newvm::jit {

// One call that is being built. If its function gives no result, the call is an ordinary one.
class Intrinsic {
 public:
  Intrinsic(Builder& builder, Method& method, Builder::Edges& returns);
  void build(void (*function)(Intrinsic&));

  Method& callee;
  Graph& graph;

  // An argument. The receiver is the first, and is not null.
  Node* operator[](size_t index) const { return arguments_[index]; }
  [[nodiscard]] size_t size() const { return arguments_.size(); }
  [[nodiscard]] Position position() const { return builder_.position(); }
  // The class that the call's bytecode names.
  [[nodiscard]] Klass* named_klass() const;
  // A hint: where the value probably came from.
  [[nodiscard]] Node* likely(Node* value) const { return builder_.likely_value(value); }
  // Has every requirement here held so far?
  [[nodiscard]] bool may_guess() const { return builder_.may_guess(Trap::kIntrinsic); }

  // Where the condition fails, the library's method runs. `require` is for what should never fail: a guard at first.
  void require(Condition condition, Node* x, Node* y);
  void test(Condition condition, Node* x, Node* y);
  void require_non_null(Node* object) { require(Condition::kNe, object, graph.null()); }
  // That an array of `length` has `count` elements from `index` on.
  void require_range(Node* length, Node* index, Node* count);
  // Builds `body` where the condition holds, and goes on where it does not.
  void when(Condition condition, Node* x, Node* y, double probability, FunctionRef<void()> body);

  // These three end the call. `other` and the Method at `address` take the same arguments as the callee.
  void give(Node* result = nullptr);
  void delegate(Method& other);
  void call_instead(Node* address, Message why_not_inlined);

  [[nodiscard]] Node* integer(int64_t value) const { return graph.constant(Type::kInt, value); }
  [[nodiscard]] Node* number(int64_t value) const { return graph.constant(Type::kLong, value); }
  Node* add(Node node) { return builder_.add(std::move(node)); }
  Node* add(Op op, Node* x, Node* y) { return add({op, x->type, {x, y}}); }
  Node* set_if(Condition condition, Node* x, Node* y);
  Node* widen(Node* value);
  Node* narrow(Node* value, BasicType type) { return builder_.narrow(value, type); }
  // For a node that needs its operands to be real objects.
  Node* touch(Node node);

  Node* klass_of(Node* object) { return builder_.load_klass(object); }
  Node* klass_behind(Node* mirror);
  Node* length_of(Node* array) { return add({Op::kArrayLength, Type::kInt, {array}}); }
  Node* load(Node* object, const Field& field, Constancy constancy = Constancy::kMutable);
  // From the VM's own memory: what never changes, and what may.
  Node* load_raw(Node* base, size_t offset, BasicType type) { return builder_.load_raw(base, offset, type); }
  Node* load_variable(Node* base, size_t offset, BasicType type);
  Node* is_subtype(Node* klass, const Klass* other) { return builder_.is_subtype(klass, other); }
  Node* is_instance(Node* object, const Klass* klass) { return builder_.is_instance(object, klass); }
  // How far into an array of `type` its element is. Bytes that hold UTF-16 have a `scale` of their own.
  Node* offset_of(Node* index, BasicType type, BasicType scale = BasicType::kVoid);

  // An instance if there is no length. `element` is the type of an array's elements, or any that is as wide.
  Node* allocate(Node* klass, Node* length = nullptr, BasicType element = BasicType::kVoid);
  // See Op::kLeafCall.
  template <typename Result, typename... Parameters>
  Node* call_leaf(Result (*function)(Parameters...), List<Node*> operands, BasicType writes = BasicType::kVoid) {
    const Type type = std::is_void_v<Result>             ? Type::kVoid
                      : std::is_same_v<Result, int32_t>  ? Type::kInt
                      : std::is_floating_point_v<Result> ? Type::kDouble
                                                         : Type::kLong;
    return touch({.op = Op::kLeafCall,
                  .type = type,
                  .in = std::move(operands),
                  .value = reinterpret_cast<int64_t>(function),
                  .access = writes,
                  .method = &callee});
  }
  // So that an OutOfMemoryError comes from this very call, and `newvm explain` names the callee.
  Node* add_inside_callee(Node node);

 private:
  void leave_to_library();

  Builder& builder_;
  Builder::Edges& returns_;
  Builder::Edges left_;  // the paths on which the library's method runs
  List<Node*> arguments_;
};

// A row of a file's table. An empty name or descriptor matches any.
struct IntrinsicEntry {
  std::string_view holder, name, descriptor;
  void (*build)(Intrinsic&);
};
using IntrinsicTable = std::span<const IntrinsicEntry>;

IntrinsicTable array_intrinsics();
IntrinsicTable class_intrinsics();
IntrinsicTable number_intrinsics();
IntrinsicTable object_intrinsics();
IntrinsicTable reflection_intrinsics();
IntrinsicTable string_intrinsics();
IntrinsicTable unsafe_intrinsics();

// Null unless the node is a constant.
inline Klass* constant_klass(const Node* klass) {
  return klass->is_constant() ? reinterpret_cast<Klass*>(klass->value) : nullptr;
}

}  // namespace newvm::jit
