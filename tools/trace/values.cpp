#include "tools/trace/values.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/traced_objects.h"

namespace newvm::tools {
namespace {

constexpr size_t kLongestString = 24;
constexpr int64_t kMostFieldBytes = 256;
constexpr int64_t kMostPaddedBytes = 32 * kKB;
constexpr int kMostElementRows = 6;

template <typename T>
std::string describe_real(T value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-Infinity" : "Infinity";
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

// Empty while the string's constructor has yet to give it any characters.
std::string characters_of(const Object* string) {
  const Object* characters = string->reference_at(well_known.string->find_field("value")->offset);
  if (characters == nullptr) return "";
  const bool wide = string->field<int8_t>(well_known.string->find_field("coder")->offset) != 0;
  const uint8_t* bytes = characters->elements<uint8_t>();
  const auto length = static_cast<size_t>(characters->length() >> (wide ? 1 : 0));
  std::u16string text;
  for (size_t i = 0; i < std::min(length, kLongestString); ++i) {
    text += static_cast<char16_t>(wide ? bytes[2 * i] | (bytes[2 * i + 1] << 8) : bytes[i]);
  }
  return " " + in_quotes(to_utf8(text) + (length > kLongestString ? "..." : ""));
}

Value describe_slot(Slot slot, SlotType type) {
  switch (type.kind) {
    case SlotType::kInt: return {fmt::format("int {}", slot.i)};
    case SlotType::kLong: return {fmt::format("long {}", slot.j)};
    case SlotType::kFloat: return {"float " + describe_real(slot.f)};
    case SlotType::kDouble: return {"double " + describe_real(slot.d)};
    default: break;
  }
  Value value = describe_reference(slot.ref);
  value.uninitialized = type.kind == SlotType::kUninitialized || type.kind == SlotType::kUninitializedThis;
  return value;
}

// Builds an object's parts in rising order of offset.
class PartList {
 public:
  explicit PartList(const ObjectSite& site) : site_(site), instance_(Instance::at(site.address)) {}

  std::vector<Part> build(int64_t size) {
    add(Part::kMark, Geometry::kMarkOffset, kWordSize);
    if (geometry.klass_pointer_size() > 0) add(Part::kKlass, Geometry::kKlassOffset, geometry.klass_pointer_size());
    const bool whole = site_.klass->is_array() ? add_elements() : add_fields();
    if (whole) {
      pad_to(size);
    } else {
      add(Part::kRest, end_, size - end_);
    }
    return std::move(parts_);
  }

 private:
  void add(Part::Kind kind, int64_t offset, int64_t size) {
    const bool written = offset >= 32 || ((site_.unwritten >> offset) & 1) == 0;
    parts_.push_back({.kind = kind, .offset = offset, .size = size, .written = written});
    end_ = offset + size;
  }

  // Elements smaller than an int share a row.
  void add_values(std::string name, int64_t offset, BasicType type, int64_t count = 1) {
    const int64_t width = geometry.size_of(type);
    pad_to(offset);
    add(Part::kField, offset, count * width);
    Part& part = parts_.back();
    part.field = std::move(name);
    if (!part.written) return;
    part.value = describe_stored(instance_, offset, type);
    for (int64_t i = 1; i < count; ++i) {
      part.value.text += " " + describe_stored(instance_, offset + i * width, type).text;
    }
  }

  // A word at a time, since a wide alignment makes for much padding.
  void pad_to(int64_t offset) {
    while (end_ < offset) {
      int64_t stop = std::min<int64_t>(offset, static_cast<int64_t>(align_up(end_ + 1, kWordSize)));
      Part::Kind kind = Part::kPadding;
      for (const auto& [start, width] : site_.klass->contended_padding) {
        if (start > end_) stop = std::min<int64_t>(stop, start);
        if (start > end_ || end_ >= start + width) continue;
        kind = Part::kContended;
        stop = std::min<int64_t>(offset, start + width);
        contended_ += stop - end_;
        break;
      }
      add(kind, end_, stop - end_);
    }
  }

  bool add_fields() {
    for (const Field* field : instance_fields(*site_.klass)) {
      if (end_ - contended_ >= kMostFieldBytes || field->offset >= kMostPaddedBytes) return false;
      add_values(short_name(source_type_name(field->descriptor)) + " " + to_utf8(field->name), field->offset,
                 field->type);
    }
    return true;
  }

  bool add_elements() {
    add(Part::kLength, geometry.length_offset(), 4);
    parts_.back().value = {std::to_string(site_.length)};
    const BasicType type = site_.klass->element_type;
    const int64_t width = geometry.size_of(type);
    const int64_t per_row = width < 4 ? 8 / width : 1;
    int rows = 0;
    for (int64_t first = 0, count = 0; first < site_.length; first += count) {
      if (rows++ == kMostElementRows) return false;
      const int64_t offset = geometry.array_base(type) + first * width;
      count = std::min({per_row, site_.length - first, (8 - offset % 8) / width});
      add_values(count == 1 ? fmt::format("[{}]", first) : fmt::format("[{}..{}]", first, first + count - 1), offset,
                 type, count);
    }
    return true;
  }

  const ObjectSite& site_;
  const Instance* instance_;
  std::vector<Part> parts_;
  int64_t end_ = 0;
  int64_t contended_ = 0;  // bytes of such padding so far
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

std::string in_quotes(std::string_view text, char quote) {
  std::string result(1, quote);
  for (const char c : text) {
    if (c == quote || c == '\\') result += '\\';
    result += c;
  }
  return result + quote;
}

Message in_bytes(uint64_t count) { return Message("trace:bytes", {{"count", count}}); }

Message verbatim(std::string_view text) { return Message("trace:verbatim", {{"text", text}}); }

Message Value::spelled() const {
  return uninitialized ? Message("trace:uninitialized", {{"object", text}}) : verbatim(text);
}

Value describe_reference(const Object* object) {
  if (object == nullptr) return {"null"};
  const Klass* klass = object->klass();
  std::string text = short_name(klass->source_name());
  if (klass->is_array()) text.insert(text.find("[]") + 1, std::to_string(object->length()));
  const std::string characters = klass == well_known.string ? characters_of(object) : "";
  if (const int64_t creation = traced_objects::creation_of(object)) {
    text += fmt::format(" #{}", creation);
  } else if (characters.empty()) {
    text += fmt::format(" @{:#x}", object->bits());
  }
  return {.text = text + characters, .instance = object->address(), .handle = geometry.handles ? object->bits() : 0};
}

Value describe_stored(const Instance* instance, int64_t offset, BasicType type) {
  switch (type) {
    case BasicType::kBoolean: return {instance->field<uint8_t>(offset) != 0 ? "true" : "false"};
    case BasicType::kChar: return {in_quotes(to_utf8(std::u16string(1, instance->field<char16_t>(offset))), '\'')};
    case BasicType::kFloat: return {describe_real(instance->field<float>(offset))};
    case BasicType::kDouble: return {describe_real(instance->field<double>(offset))};
    case BasicType::kByte: return {std::to_string(instance->field<int8_t>(offset))};
    case BasicType::kShort: return {std::to_string(instance->field<int16_t>(offset))};
    case BasicType::kInt: return {std::to_string(instance->field<int32_t>(offset))};
    case BasicType::kLong: return {std::to_string(instance->field<int64_t>(offset))};
    default: return describe_reference(instance->reference_at(offset));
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

std::vector<std::string> english_stack(const FrameState& frame) {
  std::vector<std::string> texts;
  texts.reserve(frame.stack.size());
  for (const Value& value : frame.stack) texts.push_back(english(value.spelled()));
  return texts;
}

Message Part::name() const {
  constexpr const char* kNames[] = {"trace:part-mark",    "trace:part-klass",     "trace:part-length", "",
                                    "trace:part-padding", "trace:part-contended", "trace:part-rest"};
  return kind == kField ? verbatim(field) : Message(kNames[kind]);
}

ObjectSite ObjectSite::of(const Object* object) {
  return {.klass = object->klass(),
          .address = object->address(),
          .handle = geometry.handles ? object->bits() : 0,
          .length = object->klass()->is_array() ? object->length() : 0};
}

uint64_t ObjectState::bits_of(const Part& part) const {
  uint64_t bits = 0;
  std::memcpy(&bits, &bytes[part.offset], part.size);
  return bits;
}

Message ObjectState::value_of(const Part& part) const {
  if (part.is_elided()) return in_bytes(part.size);
  if (part.kind == Part::kKlass) return verbatim(short_name(class_name()));
  if (part.kind != Part::kMark) return verbatim(part.value.text);
  if (!geometry.compact_headers) return mark().meaning();
  return Message("trace:mark-with-klass", {{"name", short_name(class_name())}, {"meaning", mark().meaning()}});
}

void ObjectState::highlight(int64_t offset, int64_t width) {
  for (Part& part : parts) part.fresh = part.offset < offset + width && offset < part.offset + part.size;
}

ObjectState describe_object(const ObjectSite& site) {
  const Klass& klass = *site.klass;
  ObjectState state{site, klass.mirror == nullptr ? 0 : klass.mirror->address()};
  state.size = klass.is_array() ? klass.array_size(site.length) : klass.instance_size;
  if (klass.kind == KlassKind::kMirror) state.size = size_of(site.reference());
  state.parts = PartList(site).build(static_cast<int64_t>(state.size));
  const Part& last = state.parts.back();
  const auto* bytes = reinterpret_cast<const uint8_t*>(site.address);
  state.bytes.assign(bytes, bytes + last.offset + (last.is_elided() ? 0 : last.size));
  return state;
}

Message explain_decoding(NarrowOop narrow) {
  return Message(geometry.handles ? "trace:decoding-handle" : "trace:decoding",
                 {{"narrow", Hex{static_cast<uint32_t>(narrow)}},
                  {"base", Hex{geometry.oop_base}},
                  {"shift", geometry.oop_shift},
                  {"address", Hex{geometry.decode(narrow)->bits()}}});
}

}  // namespace newvm::tools
