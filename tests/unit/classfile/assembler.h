// Class files that no compiler would write.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "vm/classfile/class_file.h"

namespace newvm::test {

// A class T with an int field x and one method.
struct ClassSource {
  // Instructions are parted by commas, and a label is a word that ends in a colon:
  //   "top: new T, dup, invokespecial T <init> ()V, ifnull top, bytes 255 0, catch top end handler java/lang/Error"
  std::string code = "return";
  std::string descriptor = "()V";
  std::string name = "f";
  int access = kAccStatic;
  std::string super = "java/lang/Object";
  int version = 49;
  int max_stack = 8;
  int max_locals = 8;
};

std::vector<uint8_t> assemble(const ClassSource& source);

}  // namespace newvm::test
