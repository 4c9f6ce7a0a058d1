#include "tools/layout/layout_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "tools/text/json.h"

namespace newvm::tools {
namespace {

using Cells = std::vector<std::string>;

// `alignment` has an 'l' or 'r' for each column.
std::string table(const std::vector<Cells>& lines, std::string_view alignment) {
  std::vector<int> widths(alignment.size());
  for (const Cells& cells : lines) {
    for (size_t i = 0; i < cells.size(); i++) widths[i] = std::max(widths[i], display_width(cells[i]));
  }
  std::string text;
  for (const Cells& cells : lines) {
    for (size_t i = 0; i < cells.size(); i++) {
      text += "  " + (alignment[i] == 'l' ? pad_right(cells[i], widths[i]) : pad_left(cells[i], widths[i]));
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

int klass_pointer_size(const Geometry& shape) { return shape.header_size() - shape.word_size; }

int64_t unused_bytes(const ObjectLayout& layout) {
  int64_t bytes = 0;
  for (const LayoutRow& row : layout.rows) bytes += row.kind == LayoutRow::kGap ? row.size : 0;
  return bytes;
}

}  // namespace

std::string layout_text(const LayoutReport& report, const Painter& paint) {
  const auto& [name, shape, layout] = report;
  std::vector<Cells> lines{{"offset", "size", "type", "contents"}};
  for (const LayoutRow& row : layout.rows) {
    const std::string text = printable(row.description);
    lines.push_back({std::to_string(row.offset), std::to_string(row.size), printable(row.type),
                     row.kind == LayoutRow::kGap      ? paint(Style::kYellow, "(gap: " + text + ")")
                     : row.kind <= LayoutRow::kLength ? paint(Style::kCyan, text)
                                                      : text});
  }
  const int64_t unused = unused_bytes(layout);
  return fmt::format(
      "{} in HotSpot {}, {}-bit, with {}-byte references\n{}  {} bytes: {} header + {} data + {} unused\n",
      paint(Style::kBold, printable(name)), shape.hotspot, 8 * shape.word_size, shape.reference_size(),
      table(lines, "rrll"), layout.size, layout.header, layout.size - layout.header - unused, unused);
}

std::string layout_json(const LayoutReport& report) {
  const auto& [name, shape, layout] = report;
  JsonObject line;
  line.text("class", name).number("size", layout.size).number("header", layout.header);
  line.number("hotspot", shape.hotspot).number("bits", int64_t{8} * shape.word_size);
  line.number("reference_size", shape.reference_size()).number("klass_pointer_size", klass_pointer_size(shape));
  std::vector<std::string> fields;
  std::vector<std::string> gaps;
  for (const LayoutRow& row : layout.rows) {
    JsonObject item;
    if (row.kind == LayoutRow::kField)
      item.text("name", row.field.name).text("declared_in", row.field.holder->external_name());
    if (!row.type.empty()) item.text("type", row.type);
    item.number("offset", row.offset).number("size", row.size);
    if (row.kind == LayoutRow::kField) fields.push_back(item.flag("added_by_vm", row.field.info == nullptr).str());
    if (row.kind == LayoutRow::kGap) gaps.push_back(item.text("reason", row.description).str());
    if (row.kind == LayoutRow::kElements) line.json("elements", item.str());
  }
  return line.json("fields", json_array(fields)).json("gaps", json_array(gaps)).line();
}

std::string comparison_text(std::span<const LayoutReport> reports, const Painter& paint) {
  std::vector<Cells> lines;
  const auto add_line = [&](const std::string& title, const auto& value_of) {
    lines.push_back({title});
    for (const LayoutReport& report : reports) lines.back().push_back(std::to_string(value_of(report)));
  };
  add_line("HotSpot", [](const LayoutReport& report) { return report.geometry.hotspot; });
  add_line("bits", [](const LayoutReport& report) { return 8 * report.geometry.word_size; });
  add_line("bytes in a reference", [](const LayoutReport& report) { return report.geometry.reference_size(); });
  add_line("bytes in the klass pointer",
           [](const LayoutReport& report) { return klass_pointer_size(report.geometry); });
  lines.emplace_back();

  // Fields change places from column to column, and two may even share a name.
  std::map<std::tuple<const Klass*, const MemberInfo*, std::string>, size_t> line_of;
  for (const LayoutReport& report : reports) {
    for (const LayoutRow& row : report.layout.rows) {
      if (row.kind == LayoutRow::kGap) continue;
      const auto [entry, is_new] =
          line_of.try_emplace({row.field.holder, row.field.info, row.description}, lines.size());
      if (is_new) lines.push_back({"offset of " + printable(row.description)});
      lines[entry->second].push_back(std::to_string(row.offset));
    }
  }
  lines.emplace_back();
  add_line("unused bytes", [](const LayoutReport& report) { return unused_bytes(report.layout); });
  add_line("size", [](const LayoutReport& report) { return report.layout.size; });
  return paint(Style::kBold, printable(reports.front().name)) + "\n" +
         table(lines, "l" + std::string(reports.size(), 'r'));
}

std::string mark_word_text(int word_size, const Painter& paint) {
  const bool wide = word_size == 8;
  const int bits = 8 * word_size;
  const auto address = [&](std::string_view of) { return fmt::format("{} address:{}", of, bits - 2); };
  return fmt::format("{} of {} bits, highest first\n{}", paint(Style::kBold, "The mark word"), bits,
                     table({{"unlocked", wide ? "unused:25 hash:31 unused:1 age:4" : "hash:25 age:4", "0 01"},
                            {"biased", wide ? "thread:54 epoch:2 unused:1 age:4" : "thread:23 epoch:2 age:4", "1 01"},
                            {"stack-locked (thin)", address("lock record"), "00"},
                            {"inflated (fat)", address("monitor"), "10"},
                            {"being moved by the GC", address("forwarding"), "11"}},
                           "llr"));
}

}  // namespace newvm::tools
