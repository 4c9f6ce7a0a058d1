#include "tools/layout/object_layout.h"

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
    const Message description(field.info == nullptr ? "layout:field-of-vm" : "layout:field",
                              {{"class", simple_name(klass)}, {"field", to_utf8(field.name)}});
    rows.push_back({LayoutRow::kField, field.offset, geometry.size_of(field.type), description,
                    source_type_name(field.descriptor), field});
  }
}

// Why nothing lies between `start` and the first of the `later` fields.
Message reason_for_gap(int64_t start, std::span<const LayoutRow> later) {
  const LayoutRow& next = later.front();
  const auto fits = [&](const LayoutRow& row) {
    return row.kind == LayoutRow::kField && static_cast<int64_t>(align_up(start, row.size)) + row.size <= next.offset;
  };
  const auto filler = std::find_if(later.begin(), later.end(), fits);
  const char* why_empty = filler == later.end()                       ? "layout:gap-nothing-fits"
                          : filler->field.holder->has_contended       ? "layout:gap-near-contended"
                          : filler->field.holder != next.field.holder ? "layout:gap-of-superclass"
                          : !geometry.compact_fields                  ? "layout:gap-not-compact"
                                                                      : "layout:gap-in-core-class";
  return Message(why_empty, {{"field", to_utf8(next.field.name)}, {"size", next.size}});
}

ObjectLayout with_gaps(const std::vector<LayoutRow>& rows, int header) {
  ObjectLayout layout{.header = header};
  const auto pad_to = [&](int64_t offset, const Message& reason) {
    if (offset > layout.size) layout.rows.push_back({LayoutRow::kGap, layout.size, offset - layout.size, reason});
    layout.size = std::max(layout.size, offset);
  };
  const auto align_to = [&](int multiple, int64_t limit, std::string_view code) {
    pad_to(std::min<int64_t>(align_up(layout.size, multiple), limit), Message(code, {{"size", multiple}}));
  };
  const bool starts_afresh = geometry.profile().field_order == FieldOrder::kBySizeAfterSuper;
  for (size_t i = 0; i < rows.size(); i++) {
    const LayoutRow& row = rows[i];
    if (row.kind == LayoutRow::kElements) pad_to(row.offset, Message("layout:gap-before-elements"));
    if (starts_afresh && row.kind == LayoutRow::kField && row.field.holder != rows[i - 1].field.holder) {
      align_to(geometry.reference_size(), row.offset, "layout:gap-before-subclass");
    }
    if (row.kind == LayoutRow::kGap) {
      pad_to(row.end(), row.description);
      continue;
    }
    if (row.offset > layout.size) pad_to(row.offset, reason_for_gap(layout.size, std::span(rows).subspan(i)));
    layout.rows.push_back(row);
    layout.size = row.end();
  }
  align_to(geometry.alignment, INT64_MAX, "layout:gap-at-end");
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
    copy->is_contended = (*original)->is_contended;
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
  std::vector<LayoutRow> rows{{LayoutRow::kMark, Geometry::kMarkOffset, word,
                               Message(geometry.compact_headers ? "layout:mark-compact" : "layout:mark")}};
  if (header > word) rows.push_back({LayoutRow::kKlass, word, header - word, Message("layout:klass")});
  if (klass.is_array()) {
    rows.push_back({LayoutRow::kLength, geometry.length_offset(), 4, Message("layout:length")});
    rows.push_back({LayoutRow::kElements, geometry.array_base(klass.element_type),
                    int64_t{length} * geometry.size_of(klass.element_type), Message("layout:elements"),
                    source_type_name(klass.name.substr(1))});
    return with_gaps(rows, header + 4);
  }
  for (const Klass* each = &klass; each != nullptr; each = each->super) add_fields(rows, *each);
  for (const auto [offset, size] : klass.contended_padding) {
    if (size > 0) rows.push_back({LayoutRow::kGap, offset, size, Message("layout:gap-contended")});
  }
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
