// From the ways to name a PROGRAM (class name, class file, source file, jar) to a class name and a class path.
// All of it adds to flags.class_path, chooses the class library, may run javac, and throws UsageError.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tools/launcher/command_line.h"
#include "vm/classfile/class_file.h"

namespace newvm::tools {

struct Program {
  std::string main_class;  // like "demo/Main", in modified UTF-8. It need not exist.
  std::string method;      // of CLASS.METHOD; empty for `main`
  std::vector<std::string> arguments;
  std::string source;  // the operand, if it is a source file
};

// The first operand.
Program locate_program(const CommandLine& line);

// Classes that need have no `main`: that of a class file, all that a source file declares but its interfaces, or the
// one that a name like Main.User means, whose source is compiled if need be. A name that is not found comes back as it
// is, with '/' for '.', since it may be the library's.
std::vector<std::string> locate_classes(const std::string& operand);

// The source file that an operand makes newvm compile, as far as can be told without the class path; else empty.
std::string source_named_by(const std::string& operand);

// On flags.class_path. Null if it is not there, or cannot be read.
std::unique_ptr<ClassFile> find_class_file(const std::string& class_name);

// The likely mend when a class that the user has named is not on the class path; may be empty.
std::string missing_class_advice(const std::string& class_name);
// Likewise for a file that does not exist. It starts a new line.
std::string missing_file_advice(const std::string& path);

// The folder that `package` (like "demo/") starts from, if `file` lies in that package's folders.
std::optional<std::string> package_root(const std::string& file, const std::string& package);

}  // namespace newvm::tools
