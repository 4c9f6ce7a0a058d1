#include "vm/library/values.h"

#include <algorithm>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"

namespace newvm {
namespace {

struct BoxClass {
  BasicType type;
  std::string_view name;
  std::string_view value_of;
};

// In the order of BasicType.
constexpr BoxClass kBoxes[] = {
    {BasicType::kBoolean, "java/lang/Boolean", "(Z)Ljava/lang/Boolean;"},
    {BasicType::kChar, "java/lang/Character", "(C)Ljava/lang/Character;"},
    {BasicType::kFloat, "java/lang/Float", "(F)Ljava/lang/Float;"},
    {BasicType::kDouble, "java/lang/Double", "(D)Ljava/lang/Double;"},
    {BasicType::kByte, "java/lang/Byte", "(B)Ljava/lang/Byte;"},
    {BasicType::kShort, "java/lang/Short", "(S)Ljava/lang/Short;"},
    {BasicType::kInt, "java/lang/Integer", "(I)Ljava/lang/Integer;"},
    {BasicType::kLong, "java/lang/Long", "(J)Ljava/lang/Long;"},
};

// A type widens to those after it. A char widens as a short does, but nothing widens to a char.
constexpr BasicType kWidening[] = {BasicType::kByte, BasicType::kShort, BasicType::kInt,
                                   BasicType::kLong, BasicType::kFloat, BasicType::kDouble};

}  // namespace

Primitive load_primitive(const Object* object, int64_t offset, BasicType type) {
  return {type, load_value(object->instance(), offset, type)};
}

void store_primitive(Object* object, int64_t offset, Primitive primitive) {
  store_value(object->instance(), offset, primitive.type, primitive.value);
}

Object* box(Thread& thread, Primitive primitive) {
  const BoxClass& box = kBoxes[static_cast<int>(primitive.type) - static_cast<int>(BasicType::kBoolean)];
  Method& value_of = boot_method(thread, box.name, "valueOf", box.value_of);
  const Slot slots[] = {primitive.value, {}};
  return engine->call(thread, value_of, std::span(slots).first(value_of.argument_slots)).ref;
}

std::optional<Primitive> unbox(const Object* object) {
  if (object == nullptr) return std::nullopt;
  const Klass* klass = object->klass();
  const auto* box = std::ranges::find(kBoxes, klass->name, &BoxClass::name);
  if (box == std::end(kBoxes)) return std::nullopt;
  return load_primitive(object, klass->find_field("value")->offset, box->type);
}

std::optional<Slot> widen(Primitive primitive, BasicType to) {
  const auto [from, value] = primitive;
  if (from == to) return value;
  const auto* source = std::ranges::find(kWidening, from == BasicType::kChar ? BasicType::kShort : from);
  const auto* target = std::ranges::find(kWidening, to);
  if (target == std::end(kWidening) || source >= target) return std::nullopt;
  if (from == BasicType::kFloat) return static_cast<double>(value.f);
  const int64_t whole = from == BasicType::kLong ? value.j : value.i;
  if (to == BasicType::kFloat) return static_cast<float>(whole);
  if (to == BasicType::kDouble) return static_cast<double>(whole);
  return whole;
}

Object* new_byte_array(Thread& thread, Bytes bytes) {
  if (bytes.data() == nullptr) return nullptr;
  Object* array = new_array(thread, primitive_array_klass(BasicType::kByte), static_cast<int32_t>(bytes.size()));
  std::ranges::copy(bytes, array->elements<uint8_t>());
  return array;
}

Object* new_byte_array(Thread& thread, std::string_view bytes) {
  return new_byte_array(thread, Bytes(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()));
}

std::span<uint8_t> byte_range(Thread& thread, Object* array, int32_t offset, int32_t length) {
  if (non_null(thread, array)->length() - static_cast<int64_t>(offset) < length || offset < 0 || length < 0) {
    throw_new(thread, "java/lang/IndexOutOfBoundsException");
  }
  return {array->elements<uint8_t>() + offset, static_cast<size_t>(length)};
}

Object* new_class_array(Thread& thread, std::span<Klass* const> klasses) {
  return new_array_of(thread, well_known.klass, klasses.size(),
                      [&](size_t index) { return mirror_of(thread, klasses[index]); });
}

std::string internal_name(const Object* string) {
  std::string name = modified_utf8_of(string);
  std::ranges::replace(name, '.', '/');
  return name;
}

}  // namespace newvm
