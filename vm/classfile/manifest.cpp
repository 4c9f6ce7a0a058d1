#include "vm/classfile/manifest.h"

#include <algorithm>
#include <cctype>

#include "vm/base/text.h"

namespace newvm {
namespace {

constexpr size_t kLongestManifestLine = 511;
constexpr size_t kLongestAttributeName = 70;

bool is_attribute_name(std::string_view name) {
  const auto is_allowed = [](char c) { return std::isalnum(static_cast<uint8_t>(c)) != 0 || c == '-' || c == '_'; };
  return !name.empty() && name.size() <= kLongestAttributeName && std::ranges::all_of(name, is_allowed);
}

}  // namespace

// A line that starts with a space continues the one before, and an empty one ends a section.
Manifest::Manifest(std::string_view text) {
  std::string name;  // empty at the start of a section
  std::string value;
  bool in_main_section = true;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    if (line.size() > kLongestManifestLine) {
      fault_ = Message("launcher:manifest-long-line", {{"line", number}});
      return;
    }
    text.remove_prefix(line.size());
    lost_last_line_ = text.empty();
    if (lost_last_line_) return;
    text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
    if (line.empty()) {
      in_main_section = false;
      name.clear();
      continue;
    }
    if (line.front() == ' ' && !name.empty()) {
      value += line.substr(1);
    } else {
      const bool starts_section = name.empty() && !in_main_section;
      name = lower_case(line.substr(0, line.find(": ")));
      if (name.size() == line.size() || !is_attribute_name(name) || (starts_section && name != "name")) {
        fault_ = Message(starts_section ? "launcher:manifest-bad-section" : "launcher:manifest-bad-line",
                         {{"line", number}});
        return;
      }
      value = line.substr(name.size() + 2);
    }
    if (in_main_section && !text.starts_with(' ')) attributes_[name] = value;
  }
}

std::optional<std::string> Manifest::attribute(std::string_view name) const {
  const auto found = attributes_.find(lower_case(name));
  return found == attributes_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace newvm
