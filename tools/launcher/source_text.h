// Java source as people save it, and as much of its syntax as the launcher needs.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools {

// A whole regular file. Throws UsageError, also for one of over 64 MB.
std::string read_program_file(const std::string& path);

// To UTF-8 with \n line ends. Unicode is recognised; anything else needs `encoding`, for it could be read in many ways.
// Throws UsageError, which names `path`.
std::string decode_source(std::string_view bytes, const std::string& encoding, const std::string& path);

// Names have '/' for '.'.
struct SourceOutline {
  std::string package;              // with a '/' at the end, unless empty
  std::vector<std::string> types;   // the top-level ones, in order
  std::string public_type;          // the one that javac wants the file named after, if any
  std::set<std::string> names;      // each name in the code, and each beginning of a qualified one
  std::set<std::string> wildcards;  // the packages imported whole, each with a '/' at the end
};

SourceOutline outline_source(std::string_view text);

}  // namespace newvm::tools
