// Running a .java file or a snippet: the JDK's javac compiles it, and the sources near it that it uses, into a cache.
// The folder source/ has the steps.
#pragma once

#include <string>
#include <vector>

namespace newvm::tools {

struct SourceOptions {
  std::string encoding;            // of files that do not show theirs; empty to guess
  std::vector<std::string> javac;  // the VM options that concern the compiler too
  int release = 0;                 // --source, which also makes a file of any name a source
};
inline SourceOptions source_options;

struct CompiledSource {
  std::string classes;                // a class-path entry
  std::string main_class;             // the file's first class with a `main`, or else its first
  std::vector<std::string> declared;  // the file's named classes, in order; that around a snippet only if it has fields
  std::string method;  // to run for want of a `main`: the only one that a snippet or standard input offers
};

// Compiles against flags.class_path, chooses the class library, and says on standard error what it had to supply or
// guess. "-" is standard input. Throws UsageError, with javac's messages.
CompiledSource compile_source(const std::string& path);
// Likewise for a class that newvm has written.
CompiledSource compile_generated(const std::string& class_name, const std::string& text);

// The user's own text of a file that has been compiled, by its package and name, like "demo/Main.java". Null if none.
const std::string* compiled_text(const std::string& file);

}  // namespace newvm::tools
