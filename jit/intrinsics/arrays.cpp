// Making, copying, filling and comparing arrays. An allocation that a copy or a fill follows is not zeroed first.
#include "jit/intrinsics/arrays.h"

#include <bit>
#include <cstring>

#include "jit/intrinsics/kernels.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/card_table.h"

namespace newvm::jit {
namespace {

Node* kind_of(Intrinsic& call, Node* klass) { return call.load_raw(klass, offsetof(Klass, kind), BasicType::kByte); }
Node* kind_number(Intrinsic& call, KlassKind kind) { return call.integer(static_cast<int>(kind)); }

void copy_elements(Intrinsic& call, List<Node*> operands, BasicType type) {
  call.touch({.op = Op::kArrayCopy, .in = std::move(operands), .access = type});
}

// 0 at the first element that does not fit. The arrays differ, so the library can then start again, and throw.
int32_t copy_if_they_fit(const Instance* from, int32_t start, Instance* to, int32_t index, int32_t count,
                         const Klass* to_klass) {
  for (int64_t i = 0; i < count; ++i) {
    Object* element = from->reference_at(Object::element_offset(start + i));
    if (element != nullptr && !element->klass()->is_subtype_of(to_klass->element)) return 0;
    store_reference(to, Object::element_offset(index + i), element);
  }
  return 1;
}

// From an array of references, whose range has been checked. `destination` gives the other array, of `to_klass`.
void copy_references(Intrinsic& call, Node* start, Node* to_klass, Node* index, Node* count,
                     FunctionRef<Node*()> destination) {
  Node* from = call[0];
  const auto finish = [&](Node* to) { call.give(call.callee.result == BasicType::kVoid ? nullptr : to); };
  Node* takes_all = call.set_if(Condition::kEq, to_klass, call.graph.pointer(array_klass_of(well_known.object)));
  Node* all_fit = call.add(Op::kOr, call.set_if(Condition::kEq, to_klass, call.klass_of(from)), takes_all);
  if (call.may_guess()) {
    call.require(Condition::kNe, all_fit, call.integer(0));
  } else {
    call.when(Condition::kEq, all_fit, call.integer(0), 0.5, [&] {
      call.require(Condition::kEq, kind_of(call, to_klass), kind_number(call, KlassKind::kObjectArray));
      Node* to = destination();
      Node* fit =
          call.call_leaf(copy_if_they_fit, {from, call.number(0), start, to, call.number(0), index, count, to_klass},
                         BasicType::kObject);
      call.require(Condition::kNe, fit, call.integer(0));
      finish(to);
    });
  }
  Node* to = destination();
  copy_elements(call, {from, start, to, index, count}, BasicType::kObject);
  finish(to);
}

void copy_any_primitives(const Instance* from, int32_t start, Instance* to, int32_t index, int32_t count,
                         const Klass* klass) {
  const auto place = [&](const Instance* array, int64_t at) {
    return &array->field<char>(klass->array_base() + (at << klass->element_shift));
  };
  std::memmove(place(to, index), place(from, start), static_cast<size_t>(count) << klass->element_shift);
}

// With nothing known of the arrays, the guess is references: library code mostly moves those.
void system_arraycopy(Intrinsic& call) {
  Node* from = call[0];
  Node* to = call[2];
  const auto require_ranges = [&] {
    for (const int array : {0, 2}) call.require_range(call.length_of(call[array]), call[array + 1], call[4]);
  };
  const Klass* known = from->klass != nullptr ? from->klass : to->klass;
  if (known == nullptr && call.may_guess()) known = call.likely(from)->klass;
  if (known != nullptr && !known->is_array()) return;
  call.require_non_null(from);
  call.require_non_null(to);
  Node* klass = call.klass_of(from);
  if (known != nullptr && known->kind == KlassKind::kPrimitiveArray) {
    for (Node* array : {from, to}) call.require(Condition::kEq, call.klass_of(array), call.graph.pointer(known));
    require_ranges();
    copy_elements(call, {from, call[1], to, call[3], call[4]}, element_access(*known));
    return call.give();
  }
  if (known == nullptr && !call.may_guess()) {
    call.when(Condition::kEq, kind_of(call, klass), kind_number(call, KlassKind::kPrimitiveArray), 0.5, [&] {
      call.require(Condition::kEq, call.klass_of(to), klass);
      require_ranges();
      call.call_leaf(copy_any_primitives, {from, call.number(0), call[1], to, call.number(0), call[3], call[4], klass});
      call.add({Op::kFence});  // for the passes cannot tell which arrays have changed
      call.give();
    });
  }
  for (Node* array : {from, to}) {
    call.require(Condition::kEq, kind_of(call, call.klass_of(array)), kind_number(call, KlassKind::kObjectArray));
  }
  require_ranges();
  copy_references(call, call[1], call.klass_of(to), call[3], call[4], [&] { return to; });
}

// Arrays.copyOf(references, length, class) and copyOfRange(references, from, to, class). The forms for primitives are
// `new` and arraycopy already.
void copy_of_references(Intrinsic& call) {
  const bool has_range = call.size() == 4;
  Node* from = call[0];
  Node* mirror = call[call.size() - 1];
  call.require_non_null(from);
  call.require_non_null(mirror);
  Node* klass = call.klass_behind(mirror);
  Node* start = has_range ? call[1] : call.integer(0);
  Node* end = call[has_range ? 2 : 1];
  call.require(Condition::kNotBelow, call.length_of(from), start);
  call.require(Condition::kGe, end, start);
  Node* count = call.add(Op::kSub, call.add(Op::kMin, end, call.length_of(from)), start);
  copy_references(call, start, klass, call.integer(0), count,
                  [&] { return call.allocate(klass, call.add(Op::kSub, end, start), BasicType::kObject); });
}

// Array.newInstance. An array klass is made when it is first asked for, and the library's method does that.
void new_array_reflectively(Intrinsic& call) {
  call.require_non_null(call[0]);
  call.require(Condition::kGe, call[1], call.integer(0));
  Node* element = call.klass_behind(call[0]);
  if (const Klass* known = constant_klass(element)) {
    const Klass* klass = known->array_klass.load();
    if (klass != nullptr) call.give(call.allocate(call.graph.pointer(klass), call[1], element_access(*klass)));
    return;
  }
  Node* klass = call.load_variable(element, offsetof(Klass, array_klass), BasicType::kLong);
  call.require(Condition::kNe, klass, call.number(0));
  Node* shift = call.load_variable(klass, offsetof(Klass, element_shift), BasicType::kByte);
  const auto allocate = [&](BasicType type) { call.give(call.allocate(klass, call[1], type)); };
  for (const BasicType type : {BasicType::kInt, BasicType::kLong, BasicType::kByte}) {
    const int wanted = std::countr_zero<uint32_t>(geometry.size_of(type));
    call.when(Condition::kEq, shift, call.integer(wanted), 0.5, [&] { allocate(type); });
  }
  allocate(BasicType::kShort);
}

// What string concatenation fills.
void new_unzeroed_array(Intrinsic& call) {
  const Klass* element = call[1]->op == Op::kObject ? constant_klass(call.klass_behind(call[1])) : nullptr;
  if (element == nullptr || element->kind != KlassKind::kPrimitive || element->element_type == BasicType::kVoid) return;
  const Klass* klass = primitive_array_klass(element->element_type);
  Node* array = call.allocate(call.graph.pointer(klass), call[2], element_access(*klass));
  array->is_unzeroed = true;
  call.give(array);
}

void length_reflectively(Intrinsic& call) {
  static_assert(static_cast<int>(KlassKind::kPrimitiveArray) == static_cast<int>(KlassKind::kObjectArray) + 1);
  call.require_non_null(call[0]);
  Node* kind = call.add(Op::kSub, kind_of(call, call.klass_of(call[0])), kind_number(call, KlassKind::kObjectArray));
  call.require(Condition::kBelow, kind, call.integer(2));
  call.give(call.length_of(call[0]));
}

// Of the first parameter, if that is an array of primitives. Else void.
BasicType primitive_elements(const Method& method) {
  const BasicType type = basic_type(method.descriptor.substr(2));
  return type == BasicType::kObject ? BasicType::kVoid : type == BasicType::kBoolean ? BasicType::kByte : type;
}

// Arrays.fill(array, value) and fill(array, from, to, value).
void fill_primitives(Intrinsic& call) {
  const BasicType type = primitive_elements(call.callee);
  if (type == BasicType::kVoid) return;
  call.require_non_null(call[0]);
  Node* start = call.size() == 2 ? call.integer(0) : call[1];
  Node* count = call.length_of(call[0]);
  if (call.size() != 2) {
    count = call.add(Op::kSub, call[2], start);
    call.require_range(call.length_of(call[0]), start, count);
  }
  call.touch({.op = Op::kArrayFill, .in = {call[0], start, count, call[call.size() - 1]}, .access = type});
  call.give();
}

// The library's loop over such an array is unrolled, and the array removed. A kernel would need it.
bool is_new_and_short(Intrinsic& call, Node* array) {
  constexpr int64_t kMostUnrolled = 16;
  const Node* origin = call.likely(array);
  return origin->op == Op::kAllocate && origin->klass->is_array() && origin->in[0]->is_constant() &&
         origin->in[0]->value <= kMostUnrolled;
}

// (a, its offset, b, its offset, elements, log2 of their size), which the caller has checked. -1 if they are equal.
void vectorized_mismatch(Intrinsic& call) {
  if (!can_use_vectors()) return;
  call.require_non_null(call[0]);
  call.require_non_null(call[2]);
  call.give(call.call_leaf(kernels::mismatch, {call[0], call[1], call[2], call[3], call[4], call[5]}));
}

template <typename Element, BasicType kType>
void hash_whole_array(Intrinsic& call) {
  if (!can_use_vectors() || is_new_and_short(call, call[0])) return;
  call.require_non_null(call[0]);
  call.give(call.call_leaf(kernels::hash<Element>, {call[0], call.offset_of(call.integer(0), kType),
                                                    call.length_of(call[0]), call.integer(1)}));
}

constexpr std::string_view kArrays = "java/util/Arrays";

constexpr IntrinsicEntry kArrayIntrinsics[] = {
    {"java/lang/System", "arraycopy", "", system_arraycopy},
    {kArrays, "copyOf", "([Ljava/lang/Object;ILjava/lang/Class;)[Ljava/lang/Object;", copy_of_references},
    {kArrays, "copyOfRange", "([Ljava/lang/Object;IILjava/lang/Class;)[Ljava/lang/Object;", copy_of_references},
    {kArrays, "fill", "", fill_primitives},
    {kArrays, "hashCode", "([B)I", hash_whole_array<int8_t, BasicType::kByte>},
    {kArrays, "hashCode", "([C)I", hash_whole_array<uint16_t, BasicType::kChar>},
    {kArrays, "hashCode", "([S)I", hash_whole_array<int16_t, BasicType::kShort>},
    {kArrays, "hashCode", "([I)I", hash_whole_array<int32_t, BasicType::kInt>},
    {"jdk/internal/util/ArraysSupport", "vectorizedMismatch", "", vectorized_mismatch},
    {"java/lang/reflect/Array", "newArray", "", new_array_reflectively},
    {"java/lang/reflect/Array", "getLength", "", length_reflectively},
    {"jdk/internal/misc/Unsafe", "allocateUninitializedArray0", "", new_unzeroed_array},
};

}  // namespace

void clone_array(Intrinsic& call, Klass& declared) {
  Node* original = call[0];
  const BasicType type = element_access(declared);
  Node* klass = type == BasicType::kObject ? call.klass_of(original) : call.graph.pointer(&declared);
  Node* length = call.length_of(original);
  Node* copy = call.allocate(klass, length, type);
  copy_elements(call, {original, call.integer(0), copy, call.integer(0), length}, type);
  call.give(copy);
}

IntrinsicTable array_intrinsics() { return kArrayIntrinsics; }

}  // namespace newvm::jit
