// Articles print methods without their class, and statements without their method. A form is such a text made into a
// whole source file: its parts sorted into imports, members and the body of `main`, with a note of where each line was.
#pragma once

#include <string>
#include <vector>

#include "tools/launcher/source/outline.h"

namespace newvm::tools::compilation {

struct Form {
  std::string text;
  std::vector<int> lines;  // the user's number for each line; empty if the text is the user's own
  std::string wrapper;     // the class that was supplied, if any
  bool has_supplied_main = false;

  [[nodiscard]] int users_line(int line) const;
};

// The text as it stands, then the readings of it as a snippet, the likeliest first. `stem` is the file's name.
std::vector<Form> forms_of(const std::string& text, const SourceOutline& outline, const std::string& stem);

bool is_snippet(const SourceOutline& outline);
// Has it a top-level `main` that only Java 25 would run?
bool is_compact_source(const SourceOutline& outline);

}  // namespace newvm::tools::compilation
