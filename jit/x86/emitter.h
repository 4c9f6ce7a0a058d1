// Turns each node into x86-64 instructions. An int in a register always has its upper half clear.
#pragma once

#include <asmjit/x86.h>

#include <functional>

#include "jit/compilation.h"
#include "jit/registers/register_allocator.h"
#include "vm/heap/heap.h"

namespace newvm::jit {

namespace x86 = asmjit::x86;

class Emitter {
 public:
  explicit Emitter(Compilation& compilation);
  CompiledMethod* run();

 private:
  using Label = asmjit::Label;
  using Moves = std::vector<std::pair<Location, Location>>;  // to, from

  // emitter.cpp: the frame, control flow and calls.
  void emit_prologue();
  void emit_block(const Block* block, const Block* next);
  void emit(Node* node);
  void emit_operation(Node* node);
  void emit_branch(Node* node, const Block* next);
  void emit_call(Node* node);
  [[nodiscard]] Moves phi_moves(const Block* from) const;
  [[nodiscard]] const Block* destination(const Block* block) const;
  // Gives the label of code that has the runtime do the node's work, runs `after` and so goes on.
  Label slow_path(Node* node, std::function<void()> after = {}, Slot (*leaf)(Slot, Slot) = nullptr);
  // Likewise for a value that a C++ function computes from the node's operands, and returns in rax.
  Label slow_value(Node* node, const Label& done, Slot (*leaf)(Slot, Slot));
  Site& new_site(Node* node);
  void comment(const std::string& text);

  // operands.cpp.
  [[nodiscard]] Location location(const Node* node) const;
  static x86::Mem frame_slot(int64_t slot, uint32_t size = 8) {
    return x86::ptr(x86::rsp, static_cast<int32_t>(slot * 8), size);
  }
  static x86::Mem thread_field(size_t offset) { return x86::qword_ptr(x86::r15, static_cast<int32_t>(offset)); }
  static x86::Gp sized(const x86::Gp& reg, Type type);
  static Location location_of(const x86::Reg& reg);
  void move(Location to, Location from);
  void move_all(Moves moves);
  void load(const x86::Reg& to, const Node* node) { move(location_of(to), location(node)); }
  // The node's own register, or else `scratch` with its value loaded.
  x86::Gp use(const Node* node, const x86::Gp& scratch);
  x86::Xmm use(const Node* node, const x86::Xmm& scratch);
  // Memory or a small constant will do as well.
  asmjit::Operand use_any(const Node* node, const x86::Gp& scratch);
  // Where to compute the node's value, which define() then takes home.
  [[nodiscard]] x86::Gp target(const Node* node, const x86::Gp& scratch) const;
  [[nodiscard]] x86::Xmm target(const Node* node, const x86::Xmm& scratch) const;
  void define(const Node* node, const x86::Reg& from) { move(location(node), location_of(from)); }

  // arithmetic.cpp.
  void emit_integer(Node* node);
  void emit_shift(Node* node);
  void emit_division(Node* node);
  void emit_division_by_constant(Node* node);
  void emit_floating(Node* node);
  void emit_conversion(Node* node);
  void emit_truncation(Node* node);
  void emit_compare(Node* node);
  void compare_floats(const Node* x, const Node* y);
  // Sets the flags, and gives the code under which the node's condition holds.
  x86::CondCode test(const Node* node);

  // memory.cpp.
  x86::Mem address_of(const Node* access);
  void load_value(const Node* node, x86::Mem from);
  void store_value(x86::Mem to, BasicType type, const Node* value);
  x86::Mem card_at(const x86::Gp& shifted_address);
  void emit_store(Node* node);
  void emit_array_copy(Node* node);
  void emit_load_klass(Node* node);
  void emit_is_subtype(Node* node);
  void emit_select_method(Node* node);

  // allocation.cpp and locking.cpp.
  void emit_allocation(Node* node);
  // Emits the first of the nodes, or as many as share its TLAB bump. Gives their number.
  size_t emit_sharing_bump(std::span<Node* const> nodes);
  void emit_small_allocation(Node* node, size_t size);
  void bump_by(const x86::Gp& object, size_t size, const Label& slow);
  void claim_eden(heap::SharedEden eden, size_t size, const Label& slow);
  void format_object(Node* node, const x86::Gp& object, size_t size);
  void emit_array_allocation(Node* node);
  void bump_tlab(const x86::Gp& object, const Label& slow, int slack);
  void store_mark(const x86::Gp& object, const Klass& klass);
  void emit_monitor_enter(Node* node);
  void emit_monitor_exit(Node* node);

  Compilation& compilation_;
  const std::vector<Block*> order_;
  const RegisterAllocator registers_;
  std::unique_ptr<CompiledMethod> method_;
  asmjit::CodeHolder code_;
  x86::Assembler a_;
  std::vector<Label> labels_;                      // by block
  size_t bumped_ahead_ = 0;                        // bytes below the TLAB's top that the next allocations are to use
  std::deque<std::function<void()>> out_of_line_;  // emitted after all blocks
};

}  // namespace newvm::jit
