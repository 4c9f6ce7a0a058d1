// java.lang.reflect.Array.
#include <string>
#include <vector>

#include "vm/creation/new.h"
#include "vm/library/native.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constexpr std::string_view kBadArgument = "java/lang/IllegalArgumentException";
constexpr size_t kMaxDimensions = 255;

int32_t get_length(Thread& thread, Object* array) {
  if (!non_null(thread, array)->klass()->is_array()) throw_new(thread, kBadArgument, "Argument is not an array");
  return array->length();
}

int64_t checked_offset(Thread& thread, Object* array, int32_t index) {
  if (index >= get_length(thread, array) || index < 0) throw_new(thread, "java/lang/ArrayIndexOutOfBoundsException");
  return array->klass()->array_base() + (static_cast<int64_t>(index) << array->klass()->element_shift);
}

BasicType primitive_type(Thread& thread, Object* array) {
  get_length(thread, array);
  if (array->klass()->kind != KlassKind::kPrimitiveArray) {
    throw_new(thread, kBadArgument, "Argument is not an array of primitive type");
  }
  return array->klass()->element_type;
}

Slot widened(Thread& thread, std::optional<Primitive> primitive, BasicType to) {
  const std::optional<Slot> value = primitive ? widen(*primitive, to) : std::nullopt;
  if (!value) throw_new(thread, kBadArgument, "argument type mismatch");
  return *value;
}

Object* get_boxed(Thread& thread, Object* array, int32_t index) {
  const int64_t offset = checked_offset(thread, array, index);
  if (array->klass()->kind == KlassKind::kObjectArray) return array->reference_at(offset);
  return box(thread, load_primitive(array, offset, array->klass()->element_type));
}

void set(Thread& thread, Object* array, int32_t index, Object* value) {
  const int64_t offset = checked_offset(thread, array, index);
  const Klass* klass = array->klass();
  if (klass->kind == KlassKind::kPrimitiveArray) {
    if (value == nullptr) throw_new(thread, kBadArgument);
    return store_primitive(array, offset, {klass->element_type, widened(thread, unbox(value), klass->element_type)});
  }
  if (value != nullptr && !value->klass()->is_subtype_of(klass->element)) {
    throw_new(thread, kBadArgument, "array element type mismatch");
  }
  store_reference(array, offset, value);
}

template <BasicType kType>
Slot get_as(Thread& thread, Object* array, int32_t index) {
  const BasicType type = primitive_type(thread, array);
  return widened(thread, load_primitive(array, checked_offset(thread, array, index), type), kType);
}

// `bits` is the whole slot, whatever the type of the value in it.
template <BasicType kType>
void set_from(Thread& thread, Object* array, int32_t index, int64_t bits) {
  const BasicType type = primitive_type(thread, array);
  const Slot value = widened(thread, Primitive{kType, bits}, type);
  store_primitive(array, checked_offset(thread, array, index), {type, value});
}

void check_length(Thread& thread, int32_t length) {
  if (length < 0) throw_new(thread, "java/lang/NegativeArraySizeException", std::to_string(length));
}

Klass* array_klass(Thread& thread, Klass* element, size_t dimensions) {
  if (element == primitive_klass(BasicType::kVoid) ||
      dimensions + element->name.find_first_not_of('[') > kMaxDimensions) {
    throw_new(thread, kBadArgument);
  }
  for (size_t made = 0; made < dimensions; ++made) element = array_klass_of(element);
  return element;
}

Object* new_flat_array(Thread& thread, Klass* element, int32_t length) {
  check_length(thread, length);
  return create_for_native(thread, array_klass(thread, element, 1), length, "Array.newInstance");
}

Object* new_nested_array(Thread& thread, Klass* element, Object* lengths) {
  const std::span<const int32_t> given(non_null(thread, lengths)->elements<int32_t>(), lengths->length());
  if (given.empty()) throw_new(thread, kBadArgument, "Wrong number of dimensions");
  for (const int32_t length : given) check_length(thread, length);
  const std::vector<Slot> counts(given.begin(), given.end());
  return new_multi_array(thread, array_klass(thread, element, counts.size()), counts);
}

#define NEWVM_ACCESSORS(Type) \
  native<get_as<BasicType::k##Type>>("get" #Type), native<set_from<BasicType::k##Type>>("set" #Type)

const NativeClass kArrayNatives = {
    "java/lang/reflect/Array",
    native<get_length>("getLength"),
    native<get_boxed>("get"),
    native<set>("set"),
    NEWVM_ACCESSORS(Boolean),
    NEWVM_ACCESSORS(Byte),
    NEWVM_ACCESSORS(Char),
    NEWVM_ACCESSORS(Short),
    NEWVM_ACCESSORS(Int),
    NEWVM_ACCESSORS(Long),
    NEWVM_ACCESSORS(Float),
    NEWVM_ACCESSORS(Double),
    native<new_flat_array>("newArray"),
    native<new_nested_array>("multiNewArray"),
};

#undef NEWVM_ACCESSORS

}  // namespace
}  // namespace newvm
