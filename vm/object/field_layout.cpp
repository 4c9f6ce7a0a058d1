// HotSpot orders fields by size, not by declaration, so that little is lost to alignment. 8 appends a class's fields
// to its superclass's; 17 also looks for holes among those, and 25 also keeps references together across classes.
//
// @Contended keeps fields that different threads write on different cache lines, by skipping bytes around them.
#include "vm/object/field_layout.h"

#include <algorithm>
#include <array>
#include <vector>

#include "vm/base/flags.h"
#include "vm/classfile/annotations.h"

namespace newvm {
namespace {

int size_of(const Field& field) { return geometry.size_of(field.type); }
int end_of(const Field& field) { return field.offset + size_of(field); }
bool is_reference(const Field& field) { return field.type == BasicType::kObject; }
int aligned(int offset, int alignment) { return static_cast<int>(align_up(offset, alignment)); }

using Fields = std::vector<Field*>;

// The instance fields of one contended group, or of none, in declaration order.
Fields group_of(Klass& klass, int group) {
  Fields fields;
  for (Field& field : klass.fields) {
    if (!field.is_static() && field.contended_group == group) fields.push_back(&field);
  }
  return fields;
}

// In order of first declaration. A field whose group has no name is alone in it.
std::vector<Fields> contended_groups(Klass& klass) {
  std::vector<Fields> groups;
  for (Field& field : klass.fields) {
    if (field.is_static() || field.contended_group == Field::kUncontended) continue;
    Fields group =
        field.contended_group == Field::kContendedAlone ? Fields{&field} : group_of(klass, field.contended_group);
    if (group.front() == &field) groups.push_back(std::move(group));
  }
  return groups;
}

// Returns where the padding ends.
int pad(Klass& klass, int position) {
  const auto width = static_cast<int>(flags.ContendedPaddingWidth);
  if (width != 0) klass.contended_padding.push_back({position, width});
  return position + width;
}

// The fields that have no place yet, each sort in declaration order.
struct Unplaced {
  explicit Unplaced(const Fields& fields) {
    for (Field* field : fields) (is_reference(*field) ? references : primitives).push_back(field);
    std::ranges::stable_sort(primitives, [](const Field* a, const Field* b) { return size_of(*a) > size_of(*b); });
  }

  Fields primitives;  // by falling size
  Fields references;
};

// Returns where they end.
int append(const std::vector<Field*>& fields, int position) {
  for (Field* field : fields) {
    field->offset = aligned(position, size_of(*field));
    position = end_of(*field);
  }
  return position;
}

std::vector<const Field*> inherited_fields_by_offset(const Klass& klass) {
  std::vector<const Field*> fields;
  for (const Klass* super = klass.super; super != nullptr; super = super->super) {
    for (const Field& field : super->fields) {
      if (!field.is_static()) fields.push_back(&field);
    }
  }
  std::ranges::sort(fields, {}, &Field::offset);
  return fields;
}

// HotSpot 8 has these classes' offsets written into its own source, so no flag may change them.
bool has_fixed_layout(std::string_view name) {
  static constexpr std::array<std::string_view, 16> kNames = {"String",
                                                              "Class",
                                                              "ClassLoader",
                                                              "Throwable",
                                                              "StackTraceElement",
                                                              "AssertionStatusDirectives",
                                                              "ref/Reference",
                                                              "ref/SoftReference",
                                                              "Boolean",
                                                              "Character",
                                                              "Float",
                                                              "Double",
                                                              "Byte",
                                                              "Short",
                                                              "Integer",
                                                              "Long"};
  constexpr std::string_view kPackage = "java/lang/";
  return name.starts_with(kPackage) && std::ranges::find(kNames, name.substr(kPackage.size())) != kNames.end();
}

bool references_come_first(const Klass& klass, int start) {
  if (geometry.fields_allocation_style != 2) return geometry.fields_allocation_style == 0;
  const std::vector<const Field*> inherited = inherited_fields_by_offset(klass);
  return !inherited.empty() && is_reference(*inherited.back()) && end_of(*inherited.back()) == start;
}

// Places the first fields that fit between `gap` and `gap_end`, and takes them off the list.
void fill_gap(std::vector<Field*>& fields, int& gap, int gap_end) {
  for (auto field = fields.begin(); field != fields.end() && gap < gap_end;) {
    if (gap + size_of(**field) > gap_end) {
      ++field;
      continue;
    }
    gap = append({*field}, gap);
    field = fields.erase(field);
  }
}

int place_by_size(Klass& klass, Unplaced fields, int position) {
  const bool fixed = has_fixed_layout(klass.name);
  if (fixed || references_come_first(klass, position)) {
    position = append(fields.references, position);
    fields.references.clear();
  }
  const bool has_gap = position % 8 != 0 && !fields.primitives.empty() && size_of(*fields.primitives[0]) == 8;
  if (has_gap && geometry.compact_fields && !fixed) {
    const int gap_end = position + 4;
    fill_gap(fields.primitives, position, gap_end);
    fill_gap(fields.references, position, gap_end);
  }
  return append(fields.references, append(fields.primitives, position));
}

int lay_out_as_8(Klass& klass) {
  const int super_end = klass.super != nullptr ? klass.super->fields_end : geometry.header_size();
  if (!klass.is_contended && std::ranges::all_of(klass.fields, &Field::is_static)) return super_end;
  int position = aligned(super_end, geometry.reference_size());
  if (klass.is_contended) position = pad(klass, position);
  position = place_by_size(klass, Unplaced(group_of(klass, Field::kUncontended)), position);

  std::vector<Fields> groups = contended_groups(klass);
  std::ranges::stable_sort(groups, {}, [](const Fields& group) { return group.front()->contended_group; });
  if (!groups.empty()) position = pad(klass, position);
  for (const Fields& group : groups) position = pad(klass, append(group, position));
  return klass.is_contended ? pad(klass, position) : position;
}

// The unused ranges of an instance, by rising offset, and its end.
class Holes {
 public:
  explicit Holes(const std::vector<const Field*>& inherited) {
    for (const Field* field : inherited) add_at_end(*field);
  }

  [[nodiscard]] int end() const { return end_; }
  // What is skipped is no hole.
  void skip_to(int end) { end_ = end; }

  // In the smallest hole that it fits, the highest of equals; else at the end.
  void place(Field& field) {
    const int size = size_of(field);
    auto best = holes_.end();
    for (auto hole = holes_.begin(); hole != holes_.end(); ++hole) {
      const bool fits = aligned(hole->start, size) + size <= hole->end;
      if (fits && (best == holes_.end() || hole->size() <= best->size())) best = hole;
    }
    if (best == holes_.end()) {
      field.offset = aligned(end_, size);
      add_at_end(field);
      return;
    }
    field.offset = aligned(best->start, size);
    const Hole skipped{best->start, field.offset};
    best->start = end_of(field);
    if (skipped.size() > 0) holes_.insert(best, skipped);
  }

 private:
  struct Hole {
    int start, end;
    [[nodiscard]] int size() const { return end - start; }
  };

  void add_at_end(const Field& field) {
    if (field.offset > end_) holes_.push_back({end_, field.offset});
    end_ = end_of(field);
  }

  std::vector<Hole> holes_;
  int end_ = geometry.header_size();
};

// `place` is given the fields in their order.
template <typename Place>
void place_in_order(const Unplaced& fields, bool references_first, Place place) {
  std::ranges::for_each(references_first ? fields.references : fields.primitives, place);
  std::ranges::for_each(references_first ? fields.primitives : fields.references, place);
}

int lay_out_as_17(Klass& klass) {
  const std::vector<const Field*> inherited = inherited_fields_by_offset(klass);
  const bool references_first = geometry.profile().field_order == FieldOrder::kReferencesTogether &&
                                !inherited.empty() && is_reference(*inherited.back());
  Holes holes(inherited);
  int end = holes.end();
  // What an ancestor had after its last field is not inherited, but made anew.
  std::erase_if(klass.contended_padding, [&](Klass::Padding padding) { return padding.offset >= end; });
  const bool follows_padding = klass.super != nullptr && klass.super->has_contended;
  if (follows_padding) end = pad(klass, end);
  if (klass.is_contended) end = pad(klass, end);

  const auto at_end = [&](Field* field) { end = append({field}, end); };
  const Unplaced ordinary(group_of(klass, Field::kUncontended));
  if (klass.is_contended || (follows_padding && !inherited.empty())) {
    place_in_order(ordinary, references_first, at_end);
  } else {
    holes.skip_to(end);
    place_in_order(ordinary, references_first, [&](Field* field) { holes.place(*field); });
    end = holes.end();
  }
  const std::vector<Fields> groups = contended_groups(klass);
  for (const Fields& group : groups) {
    end = pad(klass, end);
    place_in_order(Unplaced(group), false, at_end);
  }
  return klass.is_contended || !groups.empty() ? pad(klass, end) : end;
}

int group_number(const ConstantPool& pool, std::optional<std::string_view> name) {
  if (!name) return Field::kUncontended;
  for (int index = 1; !name->empty() && index < pool.size(); ++index) {
    if (pool.tag(index) == ConstantTag::kUtf8 && pool.utf8(index) == *name) return index;
  }
  return Field::kContendedAlone;
}

void read_contended(Klass& klass) {
  if (klass.file == nullptr || !flags.EnableContended || (klass.is_user && flags.RestrictContended)) return;
  klass.is_contended = contended_group(klass.file->attributes).has_value();
  for (Field& field : klass.fields) {
    if (field.info != nullptr)
      field.contended_group = group_number(klass.pool(), contended_group(field.info->attributes));
  }
}

// The collectors treat these two apart.
bool is_reference_link(const Klass& klass, const Field& field) {
  return klass.name == "java/lang/ref/Reference" && (field.name == "referent" || field.name == "discovered");
}

}  // namespace

void lay_out_instance_fields(Klass& klass) {
  read_contended(klass);
  const auto is_marked = [](const Field& field) { return field.contended_group != Field::kUncontended; };
  klass.has_contended = klass.is_contended || std::ranges::any_of(klass.fields, is_marked) ||
                        (klass.super != nullptr && klass.super->has_contended);
  klass.contended_padding = klass.super != nullptr ? klass.super->contended_padding : std::vector<Klass::Padding>();
  const bool fills_holes = geometry.profile().field_order != FieldOrder::kBySizeAfterSuper;
  klass.fields_end = fills_holes ? lay_out_as_17(klass) : lay_out_as_8(klass);
  klass.instance_size = align_up(klass.fields_end, geometry.alignment);

  klass.reference_offsets = klass.super != nullptr ? klass.super->reference_offsets : std::vector<uint32_t>();
  for (const Field& field : klass.fields) {
    if (field.is_static() || !is_reference(field) || is_reference_link(klass, field)) continue;
    klass.reference_offsets.push_back(field.offset);
  }
  std::ranges::sort(klass.reference_offsets);
  klass.static_reference_count = static_cast<int>(
      std::ranges::count_if(klass.fields, [](const Field& field) { return field.is_static() && is_reference(field); }));
}

void lay_out_static_fields(Klass& klass) {
  Fields statics;
  for (Field& field : klass.fields) {
    if (field.is_static()) statics.push_back(&field);
  }
  const Unplaced fields(statics);
  const int end = append(fields.primitives, append(fields.references, collector_offsets.mirror_statics));
  klass.mirror_size = align_up(end, geometry.alignment);
}

}  // namespace newvm
