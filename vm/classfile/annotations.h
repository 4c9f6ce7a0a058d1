// The few annotations that the VM itself acts on. The format check leaves annotations to reflection, so these readers
// take a malformed table as one that ends there.
#pragma once

#include <optional>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

// `type` is like "Ljdk/internal/vm/annotation/Stable;".
bool has_annotation(const Attributes& attributes, std::string_view type);
// Nothing unless the class or field is @Contended; else the name of its group, which may be empty.
std::optional<std::string_view> contended_group(const Attributes& attributes);

}  // namespace newvm
