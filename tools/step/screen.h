// What the stepper shows at each stop.
#pragma once

#include <string>

#include "tools/text/terminal.h"
#include "tools/trace/listing.h"

namespace newvm::tools {

// Source line, bytecode, operand stack, TLAB and the object's bytes, under a rule with `title` in it. No note.
std::string draw_screen(const Painter& paint, Sources& sources, const Step& step, std::string_view title);
std::string draw_tlab(const Painter& paint, const Step& step);

// A sentence on what the bytecode at `ran` did, now that the stack has grown by `frames_added` and is as `now` shows.
Message narrate_bytecode(Place ran, int frames_added, const Step& now);

}  // namespace newvm::tools
