// From the ways to name a PROGRAM (class name, class file, source file, jar) to a class name and a class path.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/launcher/command_line.h"

namespace newvm::tools {

struct Program {
  std::string main_class;  // like "demo/Main", in modified UTF-8
  std::vector<std::string> arguments;
  // A folder with the source file, in UTF-8 and under its package's folders, if newvm has compiled one. Other sources
  // are best looked for near the entries of flags.class_path; the bundled examples have theirs beside their classes.
  std::string source_folder;
};

// The first operand. Adds to flags.class_path, and may run javac. Throws UsageError.
Program locate_program(const CommandLine& line);

// Likewise for one class name, class file or source file, whose class need have no `main`. A class name is not checked.
Program locate_class(const std::string& operand);

// The likely mend when a class that the user has named is not on the class path; may be empty.
std::string missing_class_advice(const std::string& class_name);
// Likewise for a file that does not exist. It starts a new line.
std::string missing_file_advice(const std::string& path);

// The folder that `package` (like "demo/") starts from, if `file` lies in that package's folders.
std::optional<std::string> package_root(const std::string& file, const std::string& package);
// False too for a file that is no class file.
bool declares_main(const std::string& class_file);

}  // namespace newvm::tools
