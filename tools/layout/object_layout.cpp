#include "tools/layout/object_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

#include "vm/base/text.h"
#include "vm/classfile/descriptor.h"
#include "vm/object/field_layout.h"

namespace newvm::tools {
namespace {

std::string simple_name(const Klass& klass) { return to_utf8(klass.name.substr(klass.name.rfind('/') + 1)); }

void add_fields(std::vector<LayoutRow>& rows, const Klass& klass) {
  for (const Field& field : klass.fields) {
    if (field.is_static()) continue;
    const std::string description = fmt::format("{}.{}{}", simple_name(klass), to_utf8(field.name),
                                                field.info == nullptr ? " (added by the VM)" : "");
    rows.push_back({LayoutRow::kField, field.offset, geometry.size_of(field.type), description,
                    source_type_name(field.descriptor), field});
  }
}

// Why nothing lies between `start` and the first of the `later` fields.
std::string reason_for_gap(int64_t start, std::span<const LayoutRow> later) {
  const LayoutRow& next = later.front();
  const auto fits = [&](const LayoutRow& row) {
    return static_cast<int64_t>(align_up(start, row.size)) + row.size <= next.offset;
  };
  const auto filler = std::find_if(later.begin(), later.end(), fits);
  const char* why_empty = filler == later.end()                       ? "no later field fits here"
                          : filler->field.holder != next.field.holder ? "HotSpot 8 never reuses a superclass's gap"
                          : !geometry.compact_fields                  ? "CompactFields is off"
                                                                      : "HotSpot 8 fills no gap in this core class";
  return fmt::format("{} must start at a multiple of {}; {}", to_utf8(next.field.name), next.size, why_empty);
}

ObjectLayout with_gaps(const std::vector<LayoutRow>& rows, int header) {
  ObjectLayout layout{.header = header};
  const auto pad_to = [&](int64_t offset, std::string reason) {
    if (offset > layout.size)
      layout.rows.push_back({LayoutRow::kGap, layout.size, offset - layout.size, std::move(reason)});
    layout.size = offset;
  };
  for (size_t i = 0; i < rows.size(); i++) {
    const LayoutRow& row = rows[i];
    if (row.kind == LayoutRow::kElements) pad_to(row.offset, "the elements must start at a multiple of 8");
    if (row.kind == LayoutRow::kField && geometry.hotspot == 8 && row.field.holder != rows[i - 1].field.holder) {
      pad_to(static_cast<int64_t>(align_up(layout.size, geometry.reference_size())),
             fmt::format("HotSpot 8 starts a subclass's fields at a multiple of {}", geometry.reference_size()));
    }
    if (row.offset > layout.size) pad_to(row.offset, reason_for_gap(layout.size, std::span(rows).subspan(i)));
    layout.rows.push_back(row);
    layout.size = row.end();
  }
  pad_to(static_cast<int64_t>(align_up(layout.size, geometry.alignment)),
         fmt::format("an object's size is a multiple of {}", geometry.alignment));
  return layout;
}

// Copies of the klass and its superclasses, laid out afresh. The last stands for the klass.
std::vector<std::unique_ptr<Klass>> lay_out_copies(const Klass& klass) {
  std::vector<const Klass*> lineage;
  for (const Klass* each = &klass; each != nullptr; each = each->super) lineage.push_back(each);
  std::vector<std::unique_ptr<Klass>> copies;
  for (auto original = lineage.rbegin(); original != lineage.rend(); ++original) {
    auto copy = std::make_unique<Klass>();
    copy->name = (*original)->name;
    copy->super = copies.empty() ? nullptr : copies.back().get();
    copy->fields = (*original)->fields;
    for (Field& field : copy->fields) {
      // The only longs that the VM adds are native pointers.
      if (field.info != nullptr || field.type != BasicType::kLong || geometry.word_size == 8) continue;
      field.type = BasicType::kInt;
      field.descriptor = "I";
    }
    lay_out_instance_fields(*copy);
    copies.push_back(std::move(copy));
  }
  return copies;
}

}  // namespace

ObjectLayout layout_of(const Klass& klass, int32_t length) {
  const int word = geometry.word_size;
  const int header = geometry.header_size();
  std::vector<LayoutRow> rows{{LayoutRow::kMark, Geometry::kMarkOffset, word, "mark word"},
                              {LayoutRow::kKlass, word, header - word, "klass pointer"}};
  if (klass.is_array()) {
    rows.push_back({LayoutRow::kLength, geometry.length_offset(), 4, "array length"});
    rows.push_back({LayoutRow::kElements, geometry.array_base(klass.element_type),
                    int64_t{length} * geometry.size_of(klass.element_type), "elements",
                    source_type_name(klass.name.substr(1))});
    return with_gaps(rows, header + 4);
  }
  for (const Klass* each = &klass; each != nullptr; each = each->super) add_fields(rows, *each);
  std::sort(rows.begin(), rows.end(), [](const LayoutRow& a, const LayoutRow& b) { return a.offset < b.offset; });
  return with_gaps(rows, header);
}

ObjectLayout layout_under(const Geometry& other, const Klass& klass, int32_t length) {
  struct Restorer {
    Geometry real;
    ~Restorer() { geometry = real; }
  } const restorer{std::exchange(geometry, other)};
  return klass.is_array() ? layout_of(klass, length) : layout_of(*lay_out_copies(klass).back());
}

}  // namespace newvm::tools
