// The format rules of chapter 4 of the JVM specification. Once a file has passed, the VM reads any part of it without
// looking twice; only the bytecodes are left to the verifier. Everything here throws ClassFileError.
#pragma once

#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

void check_file_size(size_t size, std::string_view source);
void check_format(const ClassFile& file);

// A class's flags without the reserved bits, and with ACC_ABSTRACT where an old compiler left it off an interface.
uint16_t meant_class_flags(int written, int major_version);

// May `ldc`, `ldc2_w` or a bootstrap method's argument name an entry of this tag?
bool is_loadable(ConstantTag tag);

}  // namespace newvm
