#include "tools/trace/values.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "tools/text/strings.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/traced_objects.h"

namespace newvm::tools {
namespace {

constexpr size_t kLongestString = 24;
constexpr int64_t kMostFieldBytes = 256;
constexpr int kMostElementRows = 6;

template <typename T>
std::string describe_real(T value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-Infinity" : "Infinity";
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

// Empty while the string's constructor has yet to give it any characters.
std::string quoted_string(const Object* string) {
  const Object* characters = string->reference_at(well_known.string->find_field("value")->offset);
  if (characters == nullptr) return "";
  const bool wide = string->field<int8_t>(well_known.string->find_field("coder")->offset) != 0;
  const auto length = static_cast<size_t>(characters->length() >> (wide ? 1 : 0));
  std::u16string text;
  for (size_t i = 0; i < std::min(length, kLongestString); ++i) {
    text += wide ? characters->elements<char16_t>()[i] : characters->elements<uint8_t>()[i];
  }
  return fmt::format(" \"{}{}\"", to_utf8(text), length > kLongestString ? "..." : "");
}

std::string describe_slot(Slot slot, SlotType type) {
  switch (type.kind) {
    case SlotType::kInt: return fmt::format("int {}", slot.i);
    case SlotType::kLong: return fmt::format("long {}", slot.j);
    case SlotType::kFloat: return "float " + describe_real(slot.f);
    case SlotType::kDouble: return "double " + describe_real(slot.d);
    case SlotType::kUninitialized:
    case SlotType::kUninitializedThis: return "uninitialized " + describe_reference(slot.ref);
    default: return describe_reference(slot.ref);
  }
}

// Builds an object's parts in rising order of offset.
class PartList {
 public:
  explicit PartList(const ObjectSite& site) : site_(site), object_(Object::at(site.address)) {}

  std::vector<Part> build(int64_t size) {
    add(Part::kMark, Geometry::kMarkOffset, kWordSize, "mark word", [&] { return object_->mark().describe(); });
    add(Part::kKlass, Geometry::kKlassOffset, geometry.header_size() - Geometry::kKlassOffset, "klass pointer",
        [&] { return short_name(site_.klass->source_name()); });
    const bool whole = site_.klass->is_array() ? add_elements() : add_fields();
    if (whole) {
      pad_to(size);
    } else {
      parts_.push_back({Part::kRest, end_, size - end_, "the rest", bytes_text(size - end_)});
    }
    return std::move(parts_);
  }

 private:
  void add(Part::Kind kind, int64_t offset, int64_t size, std::string name, FunctionRef<std::string()> value) {
    if (kind != Part::kPadding) pad_to(offset);
    const bool written = offset >= 16 || ((site_.header_written >> offset) & 1) != 0;
    parts_.push_back({kind, offset, size, std::move(name), written ? value() : "", written});
    end_ = offset + size;
  }

  // A word at a time, since a wide alignment makes for much padding.
  void pad_to(int64_t offset) {
    while (end_ < offset) {
      const int64_t stop = std::min<int64_t>(offset, static_cast<int64_t>(align_up(end_ + 1, kWordSize)));
      add(Part::kPadding, end_, stop - end_, "padding", [] { return std::string(); });
    }
  }

  bool add_fields() {
    for (const Field* field : instance_fields(*site_.klass)) {
      if (field->offset >= kMostFieldBytes) return false;
      add(Part::kField, field->offset, geometry.size_of(field->type),
          short_name(source_type_name(field->descriptor)) + " " + to_utf8(field->name),
          [&] { return describe_stored(object_, field->offset, field->type); });
    }
    return true;
  }

  // Elements smaller than an int share a row.
  bool add_elements() {
    add(Part::kLength, geometry.length_offset(), 4, "length", [&] { return std::to_string(object_->length()); });
    const BasicType type = site_.klass->element_type;
    const int64_t width = geometry.size_of(type);
    const int64_t per_row = width < 4 ? 8 / width : 1;
    for (int64_t first = 0; first < site_.length; first += per_row) {
      if (first == kMostElementRows * per_row) return false;
      const int64_t count = std::min(per_row, site_.length - first);
      const int64_t offset = geometry.array_base() + first * width;
      add(Part::kField, offset, count * width,
          count == 1 ? fmt::format("[{}]", first) : fmt::format("[{}..{}]", first, first + count - 1), [&] {
            std::string text = describe_stored(object_, offset, type);
            for (int64_t i = 1; i < count; ++i) text += " " + describe_stored(object_, offset + i * width, type);
            return text;
          });
    }
    return true;
  }

  const ObjectSite& site_;
  const Object* object_;
  std::vector<Part> parts_;
  int64_t end_ = 0;
};

}  // namespace

std::string short_name(std::string_view class_name) {
  class_name.remove_prefix(class_name.rfind('.') + 1);
  const size_t inner = class_name.rfind('$') + 1;
  const bool named = inner < class_name.size() && std::isdigit(static_cast<uint8_t>(class_name[inner])) == 0 &&
                     class_name.find("$$") == std::string_view::npos;
  return std::string(named ? class_name.substr(inner) : class_name);
}

std::string short_name(const Method& method) {
  return short_name(method.holder->source_name()) + "." + to_utf8(method.name);
}

bool class_matches(std::string_view pattern, std::string_view class_name) {
  std::string glob;
  for (const char c : pattern) {
    if (c == '[' || c == '\\') glob += '\\';  // brackets belong to array types
    glob += c == '/' ? '.' : c;
  }
  const auto matches = [&](std::string_view name) {
    const std::string as_in_source = replace_all(name, "$", ".");
    return fnmatch(glob.c_str(), std::string(name).c_str(), 0) == 0 ||
           fnmatch(glob.c_str(), as_in_source.c_str(), 0) == 0;
  };
  return matches(class_name) || matches(class_name.substr(class_name.rfind('.') + 1)) ||
         matches(short_name(class_name));
}

std::vector<const Field*> instance_fields(const Klass& klass) {
  std::vector<const Field*> fields;
  for (const Klass* holder = &klass; holder != nullptr; holder = holder->super) {
    for (const Field& field : holder->fields) {
      if (!field.is_static()) fields.push_back(&field);
    }
  }
  std::ranges::sort(fields, {}, &Field::offset);
  return fields;
}

std::string bytes_text(uint64_t count) {
  std::string digits = std::to_string(count);
  for (auto at = static_cast<int>(digits.size()) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return digits + (count == 1 ? " byte" : " bytes");
}

std::string describe_reference(const Object* object) {
  if (object == nullptr) return "null";
  const Klass* klass = object->klass();
  std::string text = short_name(klass->source_name());
  if (klass->is_array()) text.insert(text.find("[]") + 1, std::to_string(object->length()));
  const std::string characters = klass == well_known.string ? quoted_string(object) : "";
  if (const int64_t creation = traced_objects::creation_of(object)) {
    return fmt::format("{} #{}{}", text, creation, characters);
  }
  return characters.empty() ? fmt::format("{} @{:#x}", text, object->address()) : text + characters;
}

std::string describe_stored(const Object* object, int64_t offset, BasicType type) {
  switch (type) {
    case BasicType::kBoolean: return object->field<uint8_t>(offset) != 0 ? "true" : "false";
    case BasicType::kChar: return "'" + to_utf8(std::u16string(1, object->field<char16_t>(offset))) + "'";
    case BasicType::kFloat: return describe_real(object->field<float>(offset));
    case BasicType::kDouble: return describe_real(object->field<double>(offset));
    case BasicType::kByte: return std::to_string(object->field<int8_t>(offset));
    case BasicType::kShort: return std::to_string(object->field<int16_t>(offset));
    case BasicType::kInt: return std::to_string(object->field<int32_t>(offset));
    case BasicType::kLong: return std::to_string(object->field<int64_t>(offset));
    default: return describe_reference(object->reference_at(offset));
  }
}

FrameState describe_frame(const FrameView& view, int left_out) {
  FrameState state;
  const int depth = static_cast<int>(std::min(view.stack.size(), view.types.stack.size())) - left_out;
  for (int slot = 0; slot < depth; ++slot) {
    const SlotType type = view.types.stack[slot];
    if (type.kind != SlotType::kTop) state.stack.push_back(describe_slot(view.stack[slot], type));
  }
  for (int slot = 0; slot < static_cast<int>(view.types.locals.size()); ++slot) {
    const SlotType type = view.types.locals[slot];
    if (type.kind == SlotType::kTop) continue;
    std::string name = view.bci < 0 ? "" : to_utf8(view.method->code().local_name(slot, view.bci));
    if (name.empty() && slot == 0 && !view.method->is_static()) name = "this";
    state.locals.push_back({slot, std::move(name), describe_slot(view.locals[slot], type)});
  }
  return state;
}

void ObjectState::highlight(int64_t offset, int64_t width) {
  for (Part& part : parts) part.fresh = part.offset < offset + width && offset < part.offset + part.size;
}

ObjectSite ObjectSite::of(const Object* object) {
  return {object->klass(), object->address(), object->klass()->is_array() ? object->length() : 0};
}

ObjectState describe_object(const ObjectSite& site) {
  ObjectState state{site.klass->source_name(), site.address};
  state.size = site.klass->is_array() ? site.klass->array_size(site.length) : site.klass->instance_size;
  if (site.klass->kind == KlassKind::kMirror) state.size = size_of(Object::at(site.address));
  state.parts = PartList(site).build(static_cast<int64_t>(state.size));
  const Part& last = state.parts.back();
  const auto* bytes = reinterpret_cast<const uint8_t*>(site.address);
  state.bytes.assign(bytes, bytes + last.offset + (last.kind == Part::kRest ? 0 : last.size));
  return state;
}

}  // namespace newvm::tools
