// HotSpot orders fields by size, not by declaration, so that little is lost to alignment. 8 appends a class's fields
// to its superclass's; 17 also looks for holes among those.
#include "vm/object/field_layout.h"

#include <algorithm>
#include <array>
#include <vector>

namespace newvm {
namespace {

int size_of(const Field& field) { return geometry.size_of(field.type); }
int end_of(const Field& field) { return field.offset + size_of(field); }
bool is_reference(const Field& field) { return field.type == BasicType::kObject; }
int aligned(int offset, int alignment) { return static_cast<int>(align_up(offset, alignment)); }

// The fields that have no place yet, each group in declaration order.
struct Unplaced {
  Unplaced(Klass& klass, bool statics) {
    for (Field& field : klass.fields) {
      if (field.is_static() == statics) (is_reference(field) ? references : primitives).push_back(&field);
    }
    std::ranges::stable_sort(primitives, [](const Field* a, const Field* b) { return size_of(*a) > size_of(*b); });
  }

  std::vector<Field*> primitives;  // by falling size
  std::vector<Field*> references;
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

int lay_out_as_8(Klass& klass, Unplaced fields, int super_end) {
  if (fields.primitives.empty() && fields.references.empty()) return super_end;
  const bool fixed = has_fixed_layout(klass.name);
  int position = aligned(super_end, geometry.reference_size());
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

// The unused ranges of an instance, by rising offset, and its end.
class Holes {
 public:
  explicit Holes(const Klass& klass) {
    for (const Field* field : inherited_fields_by_offset(klass)) add_at_end(*field);
  }

  [[nodiscard]] int end() const { return end_; }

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

int lay_out_as_17(const Klass& klass, const Unplaced& fields) {
  Holes holes(klass);
  for (Field* field : fields.primitives) holes.place(*field);
  for (Field* field : fields.references) holes.place(*field);
  return holes.end();
}

// The collectors treat these two apart.
bool is_reference_link(const Klass& klass, const Field& field) {
  return klass.name == "java/lang/ref/Reference" && (field.name == "referent" || field.name == "discovered");
}

}  // namespace

void lay_out_instance_fields(Klass& klass) {
  const Unplaced fields(klass, false);
  const int super_end = klass.super != nullptr ? klass.super->fields_end : geometry.header_size();
  klass.fields_end = geometry.profile().field_order == FieldOrder::kBySizeAfterSuper
                         ? lay_out_as_8(klass, fields, super_end)
                         : lay_out_as_17(klass, fields);
  klass.instance_size = align_up(klass.fields_end, geometry.alignment);

  klass.reference_offsets = klass.super != nullptr ? klass.super->reference_offsets : std::vector<uint32_t>();
  for (const Field* field : fields.references) {
    if (!is_reference_link(klass, *field)) klass.reference_offsets.push_back(field->offset);
  }
  std::ranges::sort(klass.reference_offsets);
  klass.static_reference_count = static_cast<int>(
      std::ranges::count_if(klass.fields, [](const Field& field) { return field.is_static() && is_reference(field); }));
}

void lay_out_static_fields(Klass& klass) {
  const Unplaced fields(klass, true);
  const int end = append(fields.primitives, append(fields.references, collector_offsets.mirror_statics));
  klass.mirror_size = align_up(end, geometry.alignment);
}

}  // namespace newvm
