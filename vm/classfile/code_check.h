#pragma once

#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

// The verifier's first pass, which needs no types: every instruction, reachable or not, is whole, names a constant of
// the right kind and a local that exists, and branches only to the start of another. Throws ClassFileError.
void check_instructions(const ClassFile& file, const MemberInfo& method, const Code& code);

// `details` are further lines, each after a line break.
ClassFileError verify_error(const ClassFile& file, const MemberInfo& method, int bci, std::string_view problem,
                            std::string_view details = {});

// The instructions around `bci`, as details of a verify_error. They must have passed check_instructions.
std::string list_bytecode(const ConstantPool& pool, const Code& code, int bci);

}  // namespace newvm
