// As much of Java's syntax as the launcher needs. It never refuses a text: that is for javac.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools::compilation {

// Code copied from a web page is often indented with spaces that javac refuses. Those in literals are meant.
std::string with_plain_spaces(std::string_view text);
std::vector<std::string_view> comments_of(std::string_view text);

// What a file may have at its top level, if it is a snippet.
enum class PartKind : uint8_t { kPackage, kImport, kType, kMethod, kField, kVariable, kStatement };

struct Part {
  PartKind kind;
  size_t start = 0, end = 0;  // in the text
  std::string name;           // of a type or method
  std::set<std::string, std::less<>> modifiers;
  bool has_parameters = false;
};

// Names have '/' for '.'.
struct SourceOutline {
  std::vector<Part> parts;
  bool is_balanced = true;          // its brackets are, without which the parts mean little
  std::string package;              // with a '/' at the end, unless empty
  std::vector<std::string> types;   // the top-level ones, in order
  std::set<std::string> names;      // each name in the code, and each beginning of a qualified one
  std::set<std::string> wildcards;  // the packages imported whole, each with a '/' at the end

  [[nodiscard]] bool has(PartKind kind) const;
  [[nodiscard]] bool declares(std::string_view type) const;
};

SourceOutline outline_source(std::string_view text);

}  // namespace newvm::tools::compilation
