#include "tools/trace/drawing.h"

#include <fmt/format.h>

#include <algorithm>

namespace newvm::tools {
namespace {

constexpr int kBarCells = 32;
constexpr int kBytesColumns = 24;

// Where "Type name" is too long, the name matters more.
std::string fitted_name(const Part& part, int width) {
  const std::string name = printable(part.name);
  return truncate(display_width(name) > width ? name.substr(name.find(' ') + 1) : name, width);
}

Style style_of(Part::Kind kind) {
  constexpr Style kStyles[] = {Style::kMagenta, Style::kBlue, Style::kCyan, Style::kGreen, Style::kDim, Style::kDim};
  return kStyles[kind];
}

Style style_of(EventKind kind) {
  if (kind == EventKind::kThrow || kind == EventKind::kGc || kind == EventKind::kDeath) return Style::kRed;
  if (kind == EventKind::kSlowPath || is_class_event(kind)) return Style::kYellow;
  if (kind == EventKind::kMark || kind == EventKind::kMarkChange) return Style::kMagenta;
  if (kind == EventKind::kKlass || kind == EventKind::kKlassGap) return Style::kBlue;
  return kind > EventKind::kPush && kind < EventKind::kGc ? Style::kGreen : Style::kCyan;
}

}  // namespace

std::string draw_paragraph(std::string_view text) {
  return fmt::format("{}\n", fmt::join(wrap(printable(text), kColumns), "\n"));
}

std::string draw_labelled(const Painter& paint, Style style, std::string_view label, std::string_view text) {
  std::string lines;
  std::string margin = "  " + paint(style, label);
  for (const std::string& line : wrap(printable(text), kColumns - kMargin)) {
    lines += pad_right(std::exchange(margin, ""), kMargin) + line + "\n";
  }
  return lines;
}

std::string draw_note(const Painter& paint, const Step& step) {
  return draw_labelled(paint, style_of(step.kind()), event_name(step.kind()), step.note);
}

std::string stack_text(const std::vector<std::string>& stack) { return fmt::format("[{}]", fmt::join(stack, ", ")); }

std::string draw_object(const Painter& paint, const ObjectState& object) {
  std::string lines = draw_labelled(
      paint, Style::kDim, "object",
      fmt::format("{} at {:#x}, {}", short_name(object.class_name), object.address, bytes_text(object.size)));
  int name_width = 0;
  for (const Part& part : object.parts) name_width = std::clamp(display_width(printable(part.name)), name_width, 22);
  for (const Part& part : object.parts) {
    std::string bytes = "...";
    if (part.kind != Part::kRest) {
      bytes = fmt::format("{:02x}", fmt::join(std::span(object.bytes).subspan(part.offset, part.size), " "));
    }
    bytes = paint(part.written ? style_of(part.kind) : Style::kDim, bytes);
    const std::string start =
        fmt::format("  {} {:>4}  {} {}  ", part.fresh ? paint(Style::kBold, ">") : " ", fmt::format("+{}", part.offset),
                    pad_right(part.fresh ? paint(Style::kInverse, bytes) : bytes, kBytesColumns),
                    pad_right(fitted_name(part, name_width), name_width));
    std::string margin = start;
    for (const std::string& value :
         wrap(part.written ? printable(part.value) : "(not written yet)", kColumns - display_width(start))) {
      std::string line = pad_right(std::exchange(margin, ""), display_width(start));
      if (value.empty()) line.erase(line.find_last_not_of(' ') + 1);
      lines += line + (part.written ? value : paint(Style::kDim, value)) + "\n";
    }
  }
  return lines;
}

std::string draw_bar(const Painter& paint, std::string_view label, heap::SpaceBounds bounds, size_t fresh) {
  const size_t capacity = bounds.end - bounds.bottom;
  const size_t used = bounds.top - bounds.bottom;
  // Rounded up, so that a few bytes in a large space still show.
  const auto cells = [&](size_t bytes) { return capacity == 0 ? 0 : (bytes * kBarCells + capacity - 1) / capacity; };
  const size_t fresh_cells = cells(fresh);
  const size_t old_cells = std::min(cells(used - fresh), kBarCells - fresh_cells);
  return fmt::format(
      "{}[{}{}{}] {} free\n", pad_right("  " + paint(Style::kDim, label), kMargin),
      paint(Style::kCyan, std::string(old_cells, '=')), paint(Style::kYellow, std::string(fresh_cells, '#')),
      paint(Style::kDim, std::string(kBarCells - old_cells - fresh_cells, '.')), bytes_text(capacity - used));
}

}  // namespace newvm::tools
