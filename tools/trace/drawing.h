// The pictures that the text trace and the stepper share. They are ASCII, whose width every terminal agrees on, fit 80
// columns, and lose no meaning without colour. Each is whole lines.
#pragma once

#include <string>

#include "tools/text/terminal.h"
#include "tools/trace/listing.h"
#include "tools/trace/narration.h"

namespace newvm::tools {

constexpr int kColumns = kLineWidth;
// Where the text after a label starts.
constexpr int kMargin = 17;

std::string draw_paragraph(std::string_view text);
// A label in the margin, and the user's or the VM's text wrapped beside it.
std::string draw_labelled(const Painter& paint, Style style, std::string_view label, std::string_view text);
// The same, with a quiet label from the catalogue.
std::string draw_row(const Painter& paint, std::string_view label_code, std::string_view text);
// The step's name and note.
std::string draw_note(const Painter& paint, const Step& step);
// The method, and the source line if it is known.
std::string draw_place(const Painter& paint, Sources& sources, Place place);
// "thread main".
std::string thread_title(std::string_view name);
// "10: new #7 Point".
std::string numbered_bytecode(Place place);
// "[Point #1, int 3]".
std::string stack_text(const std::vector<Value>& stack);
// A row for each part; fresh ones stand out. With handles, the handle comes first.
std::string draw_object(const Painter& paint, const ObjectState& object);
// A space or a TLAB: used, then the `fresh` bytes that end at its top, then free. `gaps` are free too.
std::string draw_bar(const Painter& paint, std::string_view label, heap::SpaceBounds bounds, size_t used,
                     size_t fresh = 0, std::span<const Gap> gaps = {});

}  // namespace newvm::tools
