// Where control can go in a method, and how deep the operand stack is there.
#pragma once

#include <cstdint>
#include <vector>

#include "vm/classfile/bytecodes.h"
#include "vm/classfile/class_file.h"

namespace newvm {

class BytecodeMap {
 public:
  struct Entry {
    uint16_t depth = 0;
    bool reachable : 1 = false;  // and the start of a bytecode
    bool label : 1 = false;      // reached by a jump or an exception
    bool loop_head : 1 = false;  // reached by a jump backwards
    bool switch_case : 1 = false;
  };

  BytecodeMap(const Code& code, const ConstantPool& pool);
  const Entry& operator[](int bci) const { return entries_[bci]; }

 private:
  std::vector<Entry> entries_;  // with one more for the end of the code
};

}  // namespace newvm
