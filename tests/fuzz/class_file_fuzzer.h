#pragma once

#include "vm/classfile/class_file.h"

namespace newvm::test {

// Takes any bytes as far as the VM would before running them: parser, verifier, type flow and decoder. True if they
// are accepted. Aborts if those parts disagree about code that has been verified.
bool exercise_class_file(Bytes bytes);

}  // namespace newvm::test
