// Abstract interpretation of one method: run the bytecodes on types instead of values, and where paths meet, merge
// their frames until nothing changes. By itself it tells references from numbers, which is all that TypeFlow needs. The
// verifier extends it with class names and with a check before each bytecode.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "vm/classfile/bytecodes.h"
#include "vm/classfile/class_file.h"
#include "vm/classfile/slot_type.h"

namespace newvm {

// A kind, with a detail: the bci of a kUninitialized's `new`, or the verifier's number for a kReference's class.
class FlowType {
 public:
  FlowType(SlotType::Kind kind, int detail = 0) : bits_(detail << 4 | kind) {}  // NOLINT(google-explicit-constructor)
  static FlowType from_bits(uint32_t bits) { return {SlotType::Kind(bits & 15), static_cast<int>(bits >> 4)}; }

  [[nodiscard]] uint32_t bits() const { return bits_; }
  [[nodiscard]] SlotType::Kind kind() const { return SlotType::Kind(bits_ & 15); }
  [[nodiscard]] int detail() const { return static_cast<int>(bits_ >> 4); }
  [[nodiscard]] bool is_wide() const { return kind() == SlotType::kLong || kind() == SlotType::kDouble; }
  [[nodiscard]] bool is_initialized() const { return kind() == SlotType::kNull || kind() == SlotType::kReference; }
  [[nodiscard]] bool is_uninitialized() const { return kind() >= SlotType::kUninitialized; }
  bool operator==(const FlowType&) const = default;

 private:
  uint32_t bits_;
};

// A long method may have thousands of blocks and thousands of locals, and a copy of all locals for each block would
// cost their product. So a frame's locals are a tree whose nodes never change: a store copies one path, frames share
// the rest, and a merge skips what they share.
class LocalTrees {
 public:
  using Tree = uint32_t;
  static constexpr Tree kAllTop = 0;

  explicit LocalTrees(int max_locals);
  [[nodiscard]] FlowType get(Tree tree, int index) const;
  Tree set(Tree tree, int index, FlowType type) { return set(tree, index, type, root_shift_); }
  // Slot by slot. `combine` must leave kTop as it is, and two equal types too.
  Tree merge(Tree a, Tree b, FunctionRef<FlowType(FlowType, FlowType)> combine) {
    return merge(a, b, combine, root_shift_);
  }
  Tree replace(Tree tree, FlowType from, FlowType to) { return replace(tree, from, to, root_shift_); }
  [[nodiscard]] size_t slots_touched() const { return visits_ * kFanOut; }

 private:
  static constexpr int kBitsPerLevel = 3;
  static constexpr int kFanOut = 1 << kBitsPerLevel;
  static constexpr int kLeafEntry = -kBitsPerLevel;  // the shift at which a "tree" is one type's bits
  using Node = std::array<uint32_t, kFanOut>;

  Tree set(Tree tree, int index, FlowType type, int shift);
  Tree merge(Tree a, Tree b, FunctionRef<FlowType(FlowType, FlowType)> combine, int shift);
  Tree replace(Tree tree, FlowType from, FlowType to, int shift);
  Tree changed(Tree tree, const Node& node);

  std::vector<Node> nodes_{Node{}};
  int root_shift_ = 0;
  size_t visits_ = 0;
};

struct FlowFrame {
  LocalTrees::Tree locals = LocalTrees::kAllTop;
  std::vector<FlowType> stack;
  bool this_uninitialized = false;  // on some path, this constructor has yet to call another

  // 0 is the top slot.
  [[nodiscard]] FlowType peek(int depth) const { return stack[stack.size() - 1 - depth]; }
};

class FlowAnalysis {
 public:
  FlowAnalysis(const ClassFile& file, const MemberInfo& method);
  virtual ~FlowAnalysis() = default;

  void solve();
  // After solve(). Empty if `bci` cannot be reached.
  FlowFrame frame_before(int bci);
  [[nodiscard]] bool is_reachable(int bci) const { return blocks_[block_of_[bci]].entry.has_value(); }
  [[nodiscard]] FlowType local(const FlowFrame& frame, int index) const { return trees_.get(frame.locals, index); }
  [[nodiscard]] const Code& code() const { return code_; }

 protected:
  // The type of an instance of a class or array class.
  virtual FlowType reference_to(std::string_view /*class_name*/) { return SlotType::kReference; }
  virtual FlowType element_of(FlowType /*array*/) { return SlotType::kReference; }
  // Of two different kReference types.
  virtual FlowType common_type(FlowType a, FlowType /*b*/) { return a; }
  // These may throw. The analysis relies on what they check; code that has been verified needs none.
  virtual void before_bytecode(const Bytecode& /*bytecode*/, const FlowFrame& /*frame*/) {}
  virtual void before_merge(int /*bci*/, const FlowFrame& /*known*/, const FlowFrame& /*arriving*/) {}
  virtual void spend(size_t /*steps*/) {}

  FlowType merge(FlowType a, FlowType b);
  // Of a field descriptor.
  FlowType type_of(std::string_view descriptor);
  // The class that an uninitialised object will be an instance of.
  [[nodiscard]] std::string_view class_being_made(FlowType uninitialized) const;
  [[nodiscard]] bool was_stored(FlowType uninitialized) const {
    return stored_uninitialized_.contains(uninitialized.bits());
  }
  [[nodiscard]] size_t slots_touched() const { return trees_.slots_touched(); }

  const ClassFile& file_;
  const MemberInfo& method_;
  const Code code_;

 private:
  // A run of bytecodes that is entered only at its start, and that the same handlers cover throughout.
  struct Block {
    int start;
    int end;
    std::vector<uint16_t> handlers;
    std::optional<FlowFrame> entry;
  };

  void find_blocks();
  FlowFrame frame_at_entry();
  void flow_through(const Block& block);
  void flow_to_handlers(const Block& block, const FlowFrame& frame);
  void flow_to(int bci, const FlowFrame& frame);
  void execute(const Bytecode& bytecode, FlowFrame& frame);
  FlowType result_of(const Bytecode& bytecode, const FlowFrame& frame);
  FlowType constant_type(int index);
  void store(FlowFrame& frame, int index, FlowType type);
  void initialize(FlowFrame& frame, FlowType object);

  std::vector<Block> blocks_;
  std::vector<uint16_t> block_of_;  // by bci
  std::set<int> pending_;           // blocks whose entry has changed
  LocalTrees trees_;
  std::set<uint32_t> stored_uninitialized_;  // javac hardly ever stores one, which spares searching the locals
};

}  // namespace newvm
