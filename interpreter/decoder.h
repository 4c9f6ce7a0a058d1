// Turns a method's bytecode into instructions, once. It resolves nothing and touches no object.
#pragma once

#include <forward_list>
#include <vector>

#include "interpreter/bytecode_map.h"
#include "interpreter/instruction.h"

namespace newvm {

enum class Decoding : uint8_t {
  kFused,    // as few instructions as possible
  kPlain,    // each bytecode by itself, so that a deoptimised frame can resume anywhere
  kWatched,  // likewise, with the observer called before each and every creation reported
};

struct DecodedCode {
  std::vector<Instruction> instructions;  // by rising bci, after those that enter the method
  std::forward_list<SwitchTable> tables;

  // The first instruction for a bytecode. In fused code only labels have one.
  Instruction* at(int bci);
};

// The code must be the JDK's, or verified. With `profiled`, the instructions count into it.
DecodedCode decode(const Method& method, const BytecodeMap& map, Decoding decoding, Profile* profiled);

}  // namespace newvm
