// System.arraycopy, with HotSpot's checks in HotSpot's order.
#include <fmt/format.h>

#include <cstring>

#include "vm/library/native.h"

namespace newvm {
namespace {

// "int" or "object array", as arraycopy's messages have it.
std::string_view element_name(const Klass* array) {
  return array->kind == KlassKind::kObjectArray ? "object array" : array->element->name;
}

[[noreturn]] void throw_bad_copy(Thread& thread, const Klass* from, const Klass* to) {
  const std::string reason = !from->is_array() ? fmt::format("source type {} is not an array", from->external_name())
                             : !to->is_array() ? fmt::format("destination type {} is not an array", to->external_name())
                                               : fmt::format("type mismatch: can not copy {}[] into {}[]",
                                                             element_name(from), element_name(to));
  throw_new(thread, "java/lang/ArrayStoreException", "arraycopy: " + reason);
}

[[noreturn]] void throw_bad_range(Thread& thread, const Object* from, int64_t from_index, const Object* to,
                                  int64_t to_index, int64_t length) {
  const auto outside = [](std::string_view what, int64_t index, const Object* array) {
    return fmt::format("{} index {} out of bounds for {}[{}]", what, index, element_name(array->klass()),
                       array->length());
  };
  std::string reason = outside("last destination", to_index + length, to);
  if (from_index + length > from->length()) reason = outside("last source", from_index + length, from);
  if (length < 0) reason = fmt::format("length {} is negative", length);
  if (to_index < 0) reason = outside("destination", to_index, to);
  if (from_index < 0) reason = outside("source", from_index, from);
  throw_new(thread, "java/lang/ArrayIndexOutOfBoundsException", "arraycopy: " + reason);
}

// The elements before the first that does not fit are copied all the same.
void copy_checking_types(Thread& thread, const Object* from, int32_t from_index, Object* to, int32_t to_index,
                         int32_t length) {
  const Klass* source = from->klass()->element;
  const Klass* bound = to->klass()->element;
  for (int32_t done = 0; done < length; ++done) {
    Object* element = from->element(from_index + done);
    if (element != nullptr && !element->klass()->is_subtype_of(bound)) {
      const char* format = bound->is_subtype_of(source)
                               ? "arraycopy: element type mismatch: can not cast one of the elements of {}[] to the "
                                 "type of the destination array, {}"
                               : "arraycopy: type mismatch: can not copy {}[] into {}[]";
      throw_new(thread, "java/lang/ArrayStoreException",
                fmt::format(fmt::runtime(format), source->external_name(), bound->external_name()));
    }
    store_element(to, to_index + done, element);
  }
}

void array_copy(Thread& thread, Object* from, int32_t from_index, Object* to, int32_t to_index, int32_t length) {
  const Klass* source = non_null(thread, from)->klass();
  const Klass* target = non_null(thread, to)->klass();
  if (!source->is_array() || source->kind != target->kind || source->element_type != target->element_type) {
    throw_bad_copy(thread, source, target);
  }
  if ((from_index | to_index | length) < 0 || length > from->length() - from_index ||
      length > to->length() - to_index) {
    throw_bad_range(thread, from, from_index, to, to_index, length);
  }
  if (length == 0) return;
  if (source != target && !source->is_subtype_of(target)) {
    return copy_checking_types(thread, from, from_index, to, to_index, length);
  }
  const int shift = source->element_shift;
  const size_t size = static_cast<size_t>(length) << shift;
  const int64_t offset = target->array_base() + (int64_t{to_index} << shift);
  std::memmove(&to->field<char>(offset), &from->field<char>(source->array_base() + (int64_t{from_index} << shift)),
               size);
  if (source->kind == KlassKind::kObjectArray) references_copied(to->instance(), offset, size);
}

const NativeClass kArrayCopyNatives = {"java/lang/System", native<array_copy>("arraycopy")};

}  // namespace
}  // namespace newvm
