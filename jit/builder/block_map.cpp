#include "jit/builder/block_map.h"

#include <algorithm>

#include "interpreter/bytecode_map.h"
#include "jit/ir/graph.h"

namespace newvm::jit {
namespace {

bool is_store(Opcode op) { return op >= Opcode::kIstore && op <= Opcode::kAstore; }

}  // namespace

BlockMap::BlockMap(const Method& method, int entry_bci) : method_(method), code_(method.code()) {
  // HotSpot's HugeMethodLimit. With the limit on nodes, it bounds the time that a compilation takes.
  constexpr size_t kHugeMethod = 8000;
  if (code_.bytes.size() > kHugeMethod) {
    throw Bailout(Message("builder:huge", {{"size", code_.bytes.size()}, {"limit", kHugeMethod}}));
  }
  if (code_.max_locals > kMaxLocals) {
    throw Bailout(Message("builder:too-many-locals", {{"locals", code_.max_locals}, {"limit", kMaxLocals}}));
  }
  find_blocks();
  order_from(0);
  find_live_locals();
  const std::vector<std::vector<bool>> loops = find_loops();
  if (entry_bci <= 0) return;
  const auto entry =
      std::find_if(blocks_.begin(), blocks_.end(), [&](auto& block) { return block.start == entry_bci; });
  enter_in_the_middle(static_cast<int>(entry - blocks_.begin()), loops);
}

int BlockMap::successor(int from, int bci) const {
  const std::vector<int>& successors = blocks_[from].successors;
  return *std::find_if(successors.begin(), successors.end(), [&](int to) { return blocks_[to].start == bci; });
}

void BlockMap::find_blocks() {
  constexpr size_t kMaxHandlers = 500;
  if (code_.handlers.size() > kMaxHandlers) {
    throw Bailout(Message("builder:too-many-handlers", {{"limit", kMaxHandlers}}));
  }
  const BytecodeMap map(code_, method_.holder->pool());
  const int size = static_cast<int>(code_.bytes.size());
  // A block has the same handlers throughout.
  std::vector<bool> starts_block(size + 1);
  for (const ExceptionHandler& handler : code_.handlers) starts_block[handler.start] = starts_block[handler.end] = true;
  std::vector<int> block_at(size);
  starts_block[0] = true;
  for (int bci = 0; bci < size; ++bci) {
    if (!map[bci].reachable) continue;
    if (starts_block[bci] || map[bci].label) {
      block_at[bci] = static_cast<int>(blocks_.size());
      blocks_.push_back({bci});
    }
    const Bytecode bytecode = read_bytecode(code_.bytes, bci);
    if (bytecode.op == Opcode::kJsr || bytecode.op == Opcode::kJsrW || bytecode.op == Opcode::kRet) {
      throw Bailout(Message("builder:subroutines"));
    }
    BytecodeBlock& block = blocks_.back();
    block.end = bytecode.next;
    if (is_store(bytecode.op) || bytecode.op == Opcode::kIinc) block.assigned.set(bytecode.index);
    if (bytecode.is_conditional() || !bytecode.falls_through()) starts_block[block.end] = true;
    if (!starts_block[block.end] && !map[block.end].label) continue;
    block.successors = branch_targets(code_.bytes, bytecode);
    if (bytecode.falls_through()) block.successors.push_back(block.end);
    for (const ExceptionHandler& handler : code_.handlers) {
      if (bci >= handler.start && bci < handler.end) block.successors.push_back(handler.handler);
    }
  }
  for (BytecodeBlock& block : blocks_) {
    for (int& successor : block.successors) successor = block_at[successor];
  }
}

// Reverse post-order.
void BlockMap::order_from(int entry) {
  std::vector<int> finished;
  std::vector<int> new_index(blocks_.size(), -1);
  new_index[entry] = 0;
  for (std::vector<std::pair<int, size_t>> path{{entry, 0}}; !path.empty();) {
    auto& [block, visited] = path.back();
    if (visited == blocks_[block].successors.size()) {
      finished.push_back(block);
      path.pop_back();
    } else if (const int next = blocks_[block].successors[visited++]; new_index[next] < 0) {
      new_index[next] = 0;
      path.emplace_back(next, 0);
    }
  }
  std::vector<BytecodeBlock> ordered;
  for (auto block = finished.rbegin(); block != finished.rend(); ++block) {
    new_index[*block] = static_cast<int>(ordered.size());
    ordered.push_back(std::move(blocks_[*block]));
  }
  for (BytecodeBlock& block : ordered) {
    for (int& successor : block.successors) successor = new_index[successor];
  }
  blocks_ = std::move(ordered);
}

// For each header, the blocks of its loop.
std::vector<std::vector<bool>> BlockMap::find_loops() {
  const int count = static_cast<int>(blocks_.size());
  std::vector<std::vector<int>> predecessors(count);
  for (int from = 0; from < count; ++from) {
    for (const int to : blocks_[from].successors) predecessors[to].push_back(from);
  }
  std::vector<std::vector<bool>> loops(count);
  for (int header = 0; header < count; ++header) {
    std::vector<int> work;
    std::copy_if(predecessors[header].begin(), predecessors[header].end(), std::back_inserter(work),
                 [&](int from) { return from >= header; });
    blocks_[header].is_loop_header = !work.empty();
    if (work.empty()) continue;
    loops[header].resize(count);
    loops[header][header] = true;
    while (!work.empty()) {
      const int block = work.back();
      work.pop_back();
      if (block < header) throw Bailout(Message("builder:irreducible"));
      if (loops[header][block]) continue;
      loops[header][block] = true;
      blocks_[header].assigned |= blocks_[block].assigned;
      work.insert(work.end(), predecessors[block].begin(), predecessors[block].end());
    }
  }
  return loops;
}

void BlockMap::find_live_locals() {
  live_.resize(code_.bytes.size());
  std::vector<Bytecode> bytecodes;
  for (bool changed = true; changed;) {
    changed = false;
    for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) {
      Locals live, caught;
      for (const int successor : block->successors) live |= live_[blocks_[successor].start];
      for (const ExceptionHandler& handler : code_.handlers) {
        if (block->start >= handler.start && block->start < handler.end) caught |= live_[handler.handler];
      }
      bytecodes.clear();
      for (int bci = block->start; bci < block->end; bci = bytecodes.back().next) {
        bytecodes.push_back(read_bytecode(code_.bytes, bci));
      }
      const Locals before = live_[block->start];
      for (auto bytecode = bytecodes.rbegin(); bytecode != bytecodes.rend(); ++bytecode) {
        const Opcode op = bytecode->op;
        if (is_store(op)) live.reset(bytecode->index);
        if ((op >= Opcode::kIload && op <= Opcode::kAload) || op == Opcode::kIinc) live.set(bytecode->index);
        live_[bytecode->bci] = live |= caught;
      }
      changed = changed || live != before;
    }
  }
}

// Entering inside a loop would give it a second entry. So the rest of the current round of each loop around the entry
// is a copy, which ends by jumping to that loop's header. Copy n of a block is still within the first rounds of the n
// outermost of those loops.
void BlockMap::enter_in_the_middle(int entry, const std::vector<std::vector<bool>>& loops) {
  const int count = static_cast<int>(blocks_.size());
  std::vector<int> around;
  for (int header = 0; header < count; ++header) {
    if (blocks_[header].is_loop_header && loops[header][entry]) around.push_back(header);
  }
  constexpr size_t kMaxNesting = 12;
  if (around.size() > kMaxNesting) throw Bailout(Message("builder:loops-too-deep", {{"limit", kMaxNesting}}));
  const auto copy_of = [&](int block, int copy) {
    while (copy > 0 && (block == around[copy - 1] || !loops[around[copy - 1]][block])) --copy;
    return copy * count + block;
  };
  const int copies = static_cast<int>(around.size());
  for (int copy = 1; copy <= copies; ++copy) {
    for (int block = 0; block < count; ++block) {
      BytecodeBlock twin = blocks_[block];
      for (int& successor : twin.successors) successor = copy_of(successor, copy);
      blocks_.push_back(std::move(twin));
    }
  }
  order_from(copy_of(entry, copies));
  std::ignore = find_loops();
}

}  // namespace newvm::jit
