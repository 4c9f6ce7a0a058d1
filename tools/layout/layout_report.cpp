#include "tools/layout/layout_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

#include "tools/messages/catalogue.h"
#include "tools/text/json.h"
#include "tools/text/strings.h"
#include "vm/object/object.h"

namespace newvm::tools {
namespace {

using Cells = std::vector<std::string>;

// `alignment` has an 'l' or 'r' for each column. A last column of text wraps. Other tables move closer if they must,
// and then a first cell that is still too long gets a line of its own.
std::string table(const std::vector<Cells>& lines, std::string_view alignment) {
  std::vector<int> widths(alignment.size());
  for (const Cells& cells : lines) {
    for (size_t i = 0; i < cells.size(); i++) widths[i] = std::max(widths[i], display_width(cells[i]));
  }
  const bool wraps = alignment.back() == 'l';
  const bool is_tight = !wraps && std::accumulate(widths.begin(), widths.end(), 2 * std::ssize(widths)) > kLineWidth;
  if (is_tight) {
    const int others = std::accumulate(widths.begin() + 1, widths.end(), static_cast<int>(widths.size()) + 1);
    widths[0] = std::clamp(kLineWidth - others, 0, widths[0]);
  }
  std::string text;
  for (Cells cells : lines) {
    if (!cells.empty() && display_width(cells[0]) > widths[0]) text += paragraph("  ", std::exchange(cells[0], ""));
    std::string line;
    for (size_t i = 0; i < cells.size(); i++) {
      line += is_tight && i > 0 ? " " : "  ";
      if (alignment[i] == 'r') line += pad_left(cells[i], widths[i]);
      if (alignment[i] == 'l' && i + 1 < alignment.size()) line += pad_right(cells[i], widths[i]);
    }
    text += paragraph(line, wraps ? cells.back() : "", -1, LongWords::kKeep);
  }
  return text;
}

const char* state_title(MarkState state) {
  switch (state) {
    case MarkState::kUnlocked: return "layout:state-unlocked";
    case MarkState::kBiased: return "layout:state-biased";
    case MarkState::kStackLocked: return "layout:state-stack-locked";
    case MarkState::kFastLocked: return "layout:state-fast-locked";
    case MarkState::kInflated: return "layout:state-inflated";
    case MarkState::kForwarded: return "layout:state-forwarded";
    default: return nullptr;  // a special case of one of those
  }
}

// A 32-bit mark has nothing unused, and its widest field takes what the others leave.
std::vector<MarkField> fields_of(MarkState state, int bits) {
  std::vector<MarkField> fields = mark_fields(state);
  if (bits == 64) return fields;
  std::erase_if(fields, [](const MarkField& field) { return field.name == "unused" || field.name == "klass"; });
  fields[0].width = bits;
  for (size_t i = 1; i < fields.size(); i++) fields[0].width -= fields[i].width;
  return fields;
}

Cells mark_row(MarkState state, int bits) {
  const std::map<std::string_view, const char*> addresses = {{"lock-record", "layout:address-of-record"},
                                                             {"monitor", "layout:address-of-monitor"},
                                                             {"forwardee", "layout:address-forwarding"}};
  Cells parts;
  std::string low_bits;
  for (const MarkField& field : fields_of(state, bits)) {
    if (field.name == "biased" || field.name == "self-forwarded") {
      low_bits = state == MarkState::kBiased ? "1 " : "0 ";
    } else if (field.name != "tag") {
      const auto address = addresses.find(field.name);
      parts.push_back(
          fmt::format("{}:{}", address == addresses.end() ? field.name : say(address->second), field.width));
    }
  }
  const uint64_t tag = state == MarkState::kInflated                                  ? MarkWord::kInflated
                       : state == MarkState::kForwarded                               ? MarkWord::kForwarded
                       : state == MarkState::kUnlocked || state == MarkState::kBiased ? MarkWord::kUnlocked
                                                                                      : MarkWord::kStackLocked;
  return {say(state_title(state)), fmt::to_string(fmt::join(parts, " ")), fmt::format("{}{:02b}", low_bits, tag)};
}

int64_t unused_bytes(const ObjectLayout& layout) {
  int64_t bytes = 0;
  for (const LayoutRow& row : layout.rows) bytes += row.kind == LayoutRow::kGap ? row.size : 0;
  return bytes;
}

}  // namespace

std::string layout_text(const LayoutReport& report, const Painter& paint) {
  const auto& [name, shape, layout] = report;
  std::vector<Cells> lines{{say("layout:column-offset"), say("layout:column-size"), say("layout:column-type"),
                            say("layout:column-contents")}};
  for (const LayoutRow& row : layout.rows) {
    const std::string text = printable(say(row.description));
    lines.push_back({std::to_string(row.offset), std::to_string(row.size), printable(row.type),
                     row.kind == LayoutRow::kGap      ? paint(Style::kYellow, say("layout:gap", {{"reason", text}}))
                     : row.kind <= LayoutRow::kLength ? paint(Style::kCyan, text)
                                                      : text});
  }
  std::string rows = table(lines, "rrll");
  if (std::ranges::any_of(split(rows, '\n'), [](const std::string& row) { return display_width(row) > kLineWidth; })) {
    for (Cells& cells : lines) cells[2].erase(0, cells[2].rfind('.') + 1);  // types lose their packages
    rows = table(lines, "rrll");
  }
  const int64_t unused = unused_bytes(layout);
  const std::string title = say(shape.compact_headers ? "layout:title-compact" : "layout:title",
                                {{"class", paint(Style::kBold, printable(name))},
                                 {"version", shape.profile().version},
                                 {"bits", 8 * shape.word_size},
                                 {"reference", shape.reference_size()}});
  const std::string total = say("layout:total", {{"size", layout.size},
                                                 {"header", layout.header},
                                                 {"data", layout.size - layout.header - unused},
                                                 {"unused", unused}});
  return paragraph("", title, 2, LongWords::kKeep) + rows + paragraph("  ", total) +
         (shape.handles ? paragraph("  ", say("layout:handle", {{"size", sizeof(ObjectHandle)}})) : "");
}

std::string layout_json(const LayoutReport& report) {
  const auto& [name, shape, layout] = report;
  JsonObject line;
  line.text("class", name).number("size", layout.size).number("header", layout.header);
  line.number("hotspot", shape.profile().version).number("bits", int64_t{8} * shape.word_size);
  line.number("reference_size", shape.reference_size()).number("klass_pointer_size", shape.klass_pointer_size());
  line.flag("compact_headers", shape.compact_headers);
  std::vector<std::string> fields;
  std::vector<std::string> gaps;
  for (const LayoutRow& row : layout.rows) {
    JsonObject item;
    if (row.kind == LayoutRow::kField)
      item.text("name", row.field.name).text("declared_in", row.field.holder->external_name());
    if (!row.type.empty()) item.text("type", row.type);
    item.number("offset", row.offset).number("size", row.size);
    if (row.kind == LayoutRow::kField) fields.push_back(item.flag("added_by_vm", row.field.info == nullptr).str());
    if (row.kind == LayoutRow::kGap) gaps.push_back(item.text("reason", english(row.description)).str());
    if (row.kind == LayoutRow::kElements) line.json("elements", item.str());
  }
  return line.json("fields", json_array(fields)).json("gaps", json_array(gaps)).line();
}

std::string comparison_text(std::span<const LayoutReport> reports, const Painter& paint) {
  std::vector<Cells> lines;
  const auto add_line = [&](const std::string& title, const auto& value_of) {
    lines.push_back({title});
    for (const LayoutReport& report : reports) lines.back().push_back(fmt::to_string(value_of(report)));
  };
  add_line("HotSpot", [](const LayoutReport& report) { return report.geometry.profile().version; });
  add_line(say("layout:row-bits"), [](const LayoutReport& report) { return 8 * report.geometry.word_size; });
  add_line(say("layout:row-reference"), [](const LayoutReport& report) { return report.geometry.reference_size(); });
  add_line(say("layout:row-klass"), [](const LayoutReport& report) { return report.geometry.klass_pointer_size(); });
  add_line(say("layout:row-compact"),
           [](const LayoutReport& report) { return report.geometry.compact_headers ? "+" : "-"; });
  lines.emplace_back();

  // Fields change places from column to column, two may share a name, and a compact header has no klass pointer.
  std::map<std::tuple<LayoutRow::Kind, const MemberInfo*, std::string_view>, size_t> line_of;
  for (size_t column = 0; column < reports.size(); column++) {
    for (const LayoutRow& row : reports[column].layout.rows) {
      if (row.kind == LayoutRow::kGap) continue;
      const auto [entry, is_new] = line_of.try_emplace({row.kind, row.field.info, row.field.name}, lines.size());
      if (is_new)
        lines.emplace_back(reports.size() + 1, "-")[0] =
            printable(say("layout:row-offset", {{"part", row.description}}));
      lines[entry->second][column + 1] = std::to_string(row.offset);
    }
  }
  lines.emplace_back();
  add_line(say("layout:row-unused"), [](const LayoutReport& report) { return unused_bytes(report.layout); });
  add_line(say("layout:row-size"), [](const LayoutReport& report) { return report.layout.size; });
  return paint(Style::kBold, printable(reports.front().name)) + "\n" +
         table(lines, "l" + std::string(reports.size(), 'r'));
}

std::string mark_word_text(int word_size, const Painter& paint) {
  const int bits = 8 * word_size;
  std::vector<Cells> lines;
  for (const MarkState state : mark_states()) {
    if (state_title(state) != nullptr) lines.push_back(mark_row(state, bits));
  }
  const std::string title = paint(Style::kBold, say("layout:mark-name"));
  return paragraph("", say("layout:mark-title", {{"title", title}, {"bits", bits}})) + table(lines, "llr");
}

}  // namespace newvm::tools
