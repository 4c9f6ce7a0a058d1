#include "vm/library/management/names.h"

#include <fmt/format.h>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"

namespace newvm::management {

std::string library_version() {
  return utf8_of(static_reference(find_loaded_class(boot_loader(), "java/lang/VersionProps"), "VERSION_NUMBER"));
}

std::string versioned_module(const Klass& klass) {
  const std::string_view module = module_name_of(&klass);
  return module.empty() ? "" : fmt::format("{}@{}", module, library_version());
}

}  // namespace newvm::management
