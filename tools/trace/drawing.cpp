#include "tools/trace/drawing.h"

#include <fmt/format.h>

#include <algorithm>

namespace newvm::tools {
namespace {

constexpr int kBarCells = 32;
constexpr int kBytesColumns = 24;

// Where "Type name" is too long, the name matters more.
std::string fitted_name(const Part& part, int width) {
  const std::string name = printable(say(part.name()));
  return truncate(display_width(name) > width ? name.substr(name.find(' ') + 1) : name, width);
}

Style style_of(Part::Kind kind) {
  constexpr Style kStyles[] = {Style::kMagenta, Style::kBlue, Style::kCyan, Style::kGreen,
                               Style::kDim,     Style::kDim,  Style::kDim};
  return kStyles[kind];
}

Style style_of(EventKind kind) {
  if (kind == EventKind::kThrow || kind == EventKind::kGc || kind == EventKind::kDeath) return Style::kRed;
  if (kind == EventKind::kSlowPath || is_class_event(kind)) return Style::kYellow;
  if (kind == EventKind::kMark || is_locking(kind)) return Style::kMagenta;
  if (kind == EventKind::kKlass || kind == EventKind::kKlassGap) return Style::kBlue;
  return is_construction(kind) || kind == EventKind::kBytecode ? Style::kGreen : Style::kCyan;
}

}  // namespace

std::string draw_paragraph(std::string_view text) { return paragraph("", printable(text)); }

std::string draw_labelled(const Painter& paint, Style style, std::string_view label, std::string_view text) {
  std::string lines;
  std::string margin = "  " + paint(style, label);
  for (const std::string& line : wrap(printable(text), kColumns - kMargin)) {
    lines += pad_right(std::exchange(margin, ""), kMargin) + line + "\n";
  }
  return lines;
}

std::string draw_row(const Painter& paint, std::string_view label_code, std::string_view text) {
  return draw_labelled(paint, Style::kDim, say(label_code), text);
}

std::string draw_note(const Painter& paint, const Step& step) {
  return draw_labelled(paint, style_of(step.kind()), say(label_of(step.kind())), say(narrate(step)));
}

std::string draw_place(const Painter& paint, Sources& sources, Place place) {
  const std::string position = source_position(place);
  const std::string source = sources.line_at(place);
  return draw_row(paint, "trace:row-in", short_name(*place.method) + (position.empty() ? "" : " (" + position + ")")) +
         (source.empty() ? "" : draw_row(paint, "trace:row-source", source));
}

std::string thread_title(std::string_view name) {
  return printable(say(name.empty() ? "trace:unnamed-thread" : "trace:thread", {{"name", name}}));
}

std::string numbered_bytecode(Place place) { return fmt::format("{}: {}", place.bci, bytecode_text(place)); }

std::string stack_text(const std::vector<Value>& stack) {
  std::string text;
  for (const Value& value : stack) text += (text.empty() ? "" : ", ") + say(value.spelled());
  return "[" + text + "]";
}

std::string draw_object(const Painter& paint, const ObjectState& object) {
  const ObjectSite& site = object.site;
  const auto row = [&](std::string_view label, std::string_view code) {
    return draw_row(paint, label,
                    say(code, {{"name", short_name(object.class_name())},
                               {"address", Hex{site.address}},
                               {"size", in_bytes(object.size)},
                               {"handle", Hex{site.handle}},
                               {"klass", Hex{reinterpret_cast<Address>(site.klass)}}}));
  };
  std::string lines = site.handle == 0 ? "" : row("trace:label-handle", "trace:handle-words");
  lines += row("trace:row-object", "trace:object-at");
  int name_width = 0;
  for (const Part& part : object.parts)
    name_width = std::clamp(display_width(printable(say(part.name()))), name_width, 22);
  for (const Part& part : object.parts) {
    std::string bytes = "...";
    if (!part.is_elided()) {
      bytes = fmt::format("{:02x}", fmt::join(std::span(object.bytes).subspan(part.offset, part.size), " "));
    }
    bytes = paint(part.written ? style_of(part.kind) : Style::kDim, bytes);
    const std::string start =
        fmt::format("  {} {:>4}  {} {}  ", part.fresh ? paint(Style::kBold, ">") : " ", fmt::format("+{}", part.offset),
                    pad_right(part.fresh ? paint(Style::kInverse, bytes) : bytes, kBytesColumns),
                    pad_right(fitted_name(part, name_width), name_width));
    std::string margin = start;
    for (const std::string& value : wrap(part.written ? printable(say(object.value_of(part))) : say("trace:unwritten"),
                                         kColumns - display_width(start))) {
      std::string line = pad_right(std::exchange(margin, ""), display_width(start));
      if (value.empty()) line.erase(line.find_last_not_of(' ') + 1);
      lines += line + (part.written ? value : paint(Style::kDim, value)) + "\n";
    }
  }
  return lines;
}

std::string draw_bar(const Painter& paint, std::string_view label, heap::SpaceBounds bounds, size_t used, size_t fresh,
                     std::span<const Gap> gaps) {
  const size_t capacity = bounds.end - bounds.bottom;
  // Rounded up, so that a few bytes in a large space still show.
  const auto cells = [&](size_t bytes) { return capacity == 0 ? 0 : (bytes * kBarCells + capacity - 1) / capacity; };
  const size_t fresh_cells = cells(fresh);
  std::string taken(std::min(cells(bounds.top - bounds.bottom - fresh), kBarCells - fresh_cells), '=');
  for (size_t i = 0; i < taken.size(); ++i) {
    const Address middle = bounds.bottom + capacity * (2 * i + 1) / (2 * kBarCells);
    const auto is_hole = [&](const Gap& gap) { return !gap.is_filler && middle - gap.address < gap.size; };
    if (std::ranges::any_of(gaps, is_hole)) taken[i] = '.';
  }
  return fmt::format("{}[{}{}{}] {}\n", pad_right("  " + paint(Style::kDim, label), kMargin),
                     paint(Style::kCyan, taken), paint(Style::kYellow, std::string(fresh_cells, '#')),
                     paint(Style::kDim, std::string(kBarCells - taken.size() - fresh_cells, '.')),
                     say("trace:free", {{"size", in_bytes(capacity - used)}}));
}

}  // namespace newvm::tools
