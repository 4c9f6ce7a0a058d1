// What `newvm layout` prints.
#pragma once

#include <span>
#include <string>

#include "tools/layout/object_layout.h"
#include "tools/text/terminal.h"

namespace newvm::tools {

struct LayoutReport {
  std::string name;  // "demo.Point" or "int[9]"
  Geometry geometry;
  ObjectLayout layout;
};

std::string layout_text(const LayoutReport& report, const Painter& paint);
std::string layout_json(const LayoutReport& report);
// Of one class under several geometries, a column each.
std::string comparison_text(std::span<const LayoutReport> reports, const Painter& paint);
std::string mark_word_text(int word_size, const Painter& paint);

}  // namespace newvm::tools
