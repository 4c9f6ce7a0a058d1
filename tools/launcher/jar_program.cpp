#include "tools/launcher/jar_program.h"

#include <filesystem>

#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classfile/class_path.h"

namespace newvm::tools {

std::string open_jar_program(const std::string& path) {
  const Fact jar("jar", printable(path));
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) throw UsageError("launcher:no-jar", {jar});
  std::string main_class = manifest_attribute(path, "Main-Class").value_or("");
  if (main_class.empty()) throw UsageError("launcher:no-main-attribute", {jar});
  flags.class_path = {path};
  return main_class;
}

}  // namespace newvm::tools
