#include "tools/launcher/jar_program.h"

#include <fmt/format.h>

#include <filesystem>

#include "tools/launcher/vm_options.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classfile/class_path.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {
namespace {

// The library would warn of a package that it lacks, but a manifest may name those of any release.
bool library_has_package(const std::string& module_and_package) {
  static const JdkImage image(flags.java_home);
  const std::vector<std::string> parts = split(module_and_package, '/');
  if (parts.size() != 2) return false;
  return image.find(fmt::format("/modules/{}/{}", parts[0], replace_all(parts[1], ".", "/"))).has_value();
}

}  // namespace

std::string open_jar_program(const std::string& path) {
  const Fact jar("jar", printable(path));
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) throw UsageError("launcher:no-jar", {jar});
  std::string main_class = manifest_attribute(path, "Main-Class").value_or("");
  if (main_class.empty()) {
    throw UsageError(manifest_of(path).lost_last_line() ? "launcher:manifest-unended" : "launcher:no-main-attribute",
                     {jar});
  }
  flags.class_path = {path};
  return main_class;
}

void apply_manifest_options(const std::string& path) {
  const Manifest manifest = manifest_of(path);
  for (const auto& [attribute, option] : {std::pair{"Add-Opens", "--add-opens"}, {"Add-Exports", "--add-exports"}}) {
    for (const std::string& package : split(manifest.attribute(attribute).value_or(""), ' ')) {
      if (!package.empty() && library_has_package(package)) add_module_option(option, package + "=ALL-UNNAMED");
    }
  }
  for (const char* attribute : {"Launcher-Agent-Class", "SplashScreen-Image", "JavaFX-Application-Class"}) {
    if (manifest.attribute(attribute)) warn("launcher:attribute-ignored", {{"attribute", attribute}});
  }
}

}  // namespace newvm::tools
