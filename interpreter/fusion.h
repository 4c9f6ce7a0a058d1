// Ways to do more between two dispatches. -XX:-RewriteFrequentPairs turns them all off, and the decoder's too.
#pragma once

#include <span>

#include "interpreter/instruction.h"

namespace newvm {

// javac ends a loop with a jump back to its test. Repeating the test there makes one jump of two; and a jump to a
// return may as well return.
void shorten_jumps(std::span<Instruction> code);

// Where an instruction and the next have a handler as a pair, the first gets that. The second keeps its own, for
// whoever jumps to it.
void choose_handlers(std::span<Instruction> code);

// Sets the operands of a direct call. A getter becomes its getfield, and a chain of constructors that only set
// fields becomes kConstruct. Neither can throw once it has started, so nobody could have seen its frame.
Op fuse_call(Instruction& call, Method& callee);

}  // namespace newvm
