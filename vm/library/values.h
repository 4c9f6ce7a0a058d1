// Java values from and to C++: boxes, byte arrays, names.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "vm/library/native.h"

namespace newvm {

struct Primitive {
  BasicType type;
  Slot value;
};

// `offset` is that of a field or an element of this type.
Primitive load_primitive(const Object* object, int64_t offset, BasicType type);
void store_primitive(Object* object, int64_t offset, Primitive primitive);

Object* box(Thread& thread, Primitive primitive);
// Nothing for null and for an object that is no box.
std::optional<Primitive> unbox(const Object* object);
// Nothing unless the type is the same or a wider one (JLS 5.1.2).
std::optional<Slot> widen(Primitive primitive, BasicType to);

// Null for bytes whose data() is null.
Object* new_byte_array(Thread& thread, Bytes bytes);
Object* new_byte_array(Thread& thread, std::string_view bytes);
// Throws unless the array has such a part. It is good until the next collection.
std::span<uint8_t> byte_range(Thread& thread, Object* array, int32_t offset, int32_t length);

Object* new_class_array(Thread& thread, std::span<Klass* const> klasses);
// "java.lang.String" gives "java/lang/String", in modified UTF-8.
std::string internal_name(const Object* string);

}  // namespace newvm
