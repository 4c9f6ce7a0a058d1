// Running a .java file: the JDK's javac compiles it, and the sources near it that it names, into a cache.
#pragma once

#include <string>

namespace newvm::tools {

struct SourceOptions {
  std::string encoding;  // of files that do not show theirs; empty for UTF-8
  bool enable_preview = false;
};
inline SourceOptions source_options;

struct CompiledSource {
  std::string classes;     // a class-path entry
  std::string sources;     // the text that was compiled: UTF-8, under its package's folders
  std::string main_class;  // the file's first top-level class with a `main`, or else its first
};

// Compiles against flags.class_path. Throws UsageError, with javac's messages.
CompiledSource compile_source(const std::string& path);
// Likewise for a class that newvm has written.
CompiledSource compile_generated(const std::string& class_name, const std::string& text);

}  // namespace newvm::tools
