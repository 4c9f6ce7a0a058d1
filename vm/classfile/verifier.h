#pragma once

#include "vm/classfile/class_hierarchy.h"

namespace newvm {

// Throws ClassFileError.
void verify_class(const ClassFile& file, ClassHierarchy& hierarchy);

}  // namespace newvm
