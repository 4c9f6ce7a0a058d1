#include "vm/classes/packages.h"

#include "vm/classes/klass_record.h"

namespace newvm {

std::string_view package_of(std::string_view class_name) {
  const size_t slash = class_name.rfind('/');
  return class_name.substr(0, slash == std::string_view::npos ? 0 : slash);
}

bool same_runtime_package(const Klass* one, const Klass* other) {
  return one->loader == other->loader && package_of(bottom_klass(one)->name) == package_of(bottom_klass(other)->name);
}

}  // namespace newvm
