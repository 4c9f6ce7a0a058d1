// Running a JDK's javac, through classfiles/launcher.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "tools/launcher/source/rows.h"
#include "tools/launcher/source/source_set.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools::compilation {

// Class files, by their paths from the root of the packages.
using ClassFiles = std::map<std::string, std::string>;

struct JavacJob {
  const SourceSet& sources;
  std::vector<std::string> options;  // the class path among them
  std::vector<Jdk> jdks;             // to be tried in this order
};

struct JavacResult {
  // "jdk" and "form" that served, each source that was "read", each name "supplied", and for the cache each class path
  // "entry" and each "package" that was listed there.
  Rows report;
  ClassFiles classes;  // with the user's line numbers
};

// `scratch` is an empty folder. Throws UsageError, with javac's messages.
JavacResult run_javac(const JavacJob& job, const std::filesystem::path& scratch);

const Form& form_used(const SourceSet& sources, const Rows& report);
std::vector<const Source*> sources_read(const SourceSet& sources, const Rows& report);

// Null unless the class came from this source. It points into `bytes`.
std::unique_ptr<ClassFile> parse_compiled(const std::string& bytes, const Source& source);

// Throws UsageError.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes);
// As far as they can be read.
ClassFiles read_class_files(const std::filesystem::path& folder);

}  // namespace newvm::tools::compilation
