// A method's bytecode as basic blocks, in an order in which the builder meets each after its predecessors.
#pragma once

#include <bitset>
#include <vector>

#include "vm/classfile/bytecodes.h"
#include "vm/object/method.h"

namespace newvm::jit {

constexpr int kMaxLocals = 256;
using Locals = std::bitset<kMaxLocals>;

struct BytecodeBlock {
  int start, end;
  std::vector<int> successors;  // exception handlers too
  bool is_loop_header = false;
  Locals assigned;  // of a header, anywhere in its loop
};

class BlockMap {
 public:
  // Starting at `entry_bci`. Throws Bailout.
  BlockMap(const Method& method, int entry_bci);

  [[nodiscard]] const std::vector<BytecodeBlock>& blocks() const { return blocks_; }
  // Where block `from` goes to reach `bci`; on-stack replacement has several copies of some blocks.
  [[nodiscard]] int successor(int from, int bci) const;
  [[nodiscard]] const Locals& live_before(int bci) const { return live_[bci]; }

 private:
  void find_blocks();
  void order_from(int entry);
  [[nodiscard]] std::vector<std::vector<bool>> find_loops();
  void find_live_locals();
  void enter_in_the_middle(int entry, const std::vector<std::vector<bool>>& loops);

  const Method& method_;
  const Code& code_;
  std::vector<BytecodeBlock> blocks_;
  std::vector<Locals> live_;
};

}  // namespace newvm::jit
