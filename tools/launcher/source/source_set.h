// The sources of one compilation: the file that the user named, and those near it that it may need. javac is shown
// these and no others, so the cache knows every source that it can have read.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "tools/launcher/source/snippet.h"
#include "vm/base/message.h"

namespace newvm::tools::compilation {

struct Source {
  std::string path;  // as messages show it
  std::string text;
  SourceOutline outline;
  Message note;  // on its encoding
  // How javac may come to it: by the class that its name promises, or by one of its others, once that is found missing.
  std::string class_name;
  std::vector<std::string> spare_for;

  [[nodiscard]] std::string file_name() const;
};

struct SourceSet {
  std::deque<Source> files;
  std::vector<Form> forms;            // of the first file
  std::vector<std::string> left_out;  // why files that may be needed were
};

// "-" is standard input. Throws UsageError.
SourceSet gather_sources(const std::string& path, const std::string& encoding);
SourceSet lone_source(const std::string& path, const std::string& text);

}  // namespace newvm::tools::compilation
