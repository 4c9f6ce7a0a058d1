// Turns each node of a lowered graph into x86-64 instructions. It knows nothing of what an object looks like.
// An int in a register always has its upper half clear.
#pragma once

#include <asmjit/x86.h>

#include <functional>

#include "jit/compilation.h"
#include "jit/registers/register_allocator.h"

namespace newvm::jit {

namespace x86 = asmjit::x86;

class Emitter {
 public:
  explicit Emitter(Compilation& compilation);
  CompiledMethod* run();

 private:
  using Label = asmjit::Label;
  using Moves = List<std::pair<Location, Location>>;  // to, from

  // emitter.cpp: the frame, control flow and calls.
  void emit_prologue();
  void emit_block(const Block* block, const Block* next);
  void emit(Node* node);
  void emit_operation(Node* node);
  void emit_branch(Node* node, const Block* next);
  void emit_call(Node* node);
  void emit_leaf_call(Node* node);
  [[nodiscard]] Moves phi_moves(const Block* from) const;
  [[nodiscard]] const Block* destination(const Block* block) const;
  // Has the runtime do the site's work.
  void call_runtime(const Site& site);
  // Gives the label of code that does so for the node, and then goes on at `resume` if that is valid.
  Label slow_path(Node* node, const Label& resume = {});
  Site& new_site(Node* node);
  void comment(const std::string& text);

  // operands.cpp.
  [[nodiscard]] Location location(const Node* node) const;
  [[nodiscard]] x86::Mem frame_slot(int64_t slot, uint32_t size = 8) const {
    return x86::ptr(x86::rsp, static_cast<int32_t>((slot + pushed_slots_) * 8), size);
  }
  static x86::Mem thread_field(size_t offset) { return x86::qword_ptr(x86::r15, static_cast<int32_t>(offset)); }
  static x86::Gp sized(const x86::Gp& reg, Type type);
  static Location location_of(const x86::Reg& reg);
  void move(Location to, Location from);
  void move_all(Moves moves, const x86::Gp& spare);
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
  void emit_multiplication(Node* node, const x86::Gp& result);
  void emit_unary(Node* node);
  void emit_shift(Node* node);
  void emit_division(Node* node);
  void emit_division_by_constant(Node* node);
  void emit_floating(Node* node);
  void emit_conversion(Node* node);
  void emit_select(Node* node);
  void emit_compare(Node* node);
  void compare_floats(const Node* x, const Node* y);
  // Sets the flags, and gives the code under which the node's condition holds.
  x86::CondCode test(const Node* node);
  void compare_integers(const Node* x, const Node* y);

  // memory.cpp.
  x86::Mem place_of(const Node* access);
  void emit_read(Node* node);
  void emit_write(Node* node);
  void emit_write_if_changed(Node* node);
  void emit_clear(Node* node);
  void emit_clear_up_to(Node* node);
  void emit_move_bytes(Node* node);
  void move_both_ends(int width);
  void move_few_bytes(int64_t size);
  void emit_short_move_routine();
  void emit_atomic(Node* node);

  // vectors.cpp.
  [[nodiscard]] x86::Ymm vector(const Node* node) const {
    return x86::ymm(static_cast<uint32_t>(location(node).value));
  }
  void emit_vector(Node* node);
  void multiply_longs(const x86::Ymm& result, const x86::Ymm& x, const x86::Ymm& y);
  void shift_longs_right(const x86::Ymm& result, const x86::Ymm& x, int64_t count);
  void emit_blend(Node* node);
  void emit_broadcast(Node* node);
  void emit_vector_read(Node* node);
  void emit_vector_write(x86::Mem to, const Node* value);
  void emit_reduction(Node* node);

  Compilation& compilation_;
  const List<Block*> order_;
  const RegisterAllocator registers_;
  std::unique_ptr<CompiledMethod> method_;
  asmjit::CodeHolder code_;
  x86::Assembler a_;
  List<Label> labels_;    // by block
  int pushed_slots_ = 0;  // below the frame, around a leaf call
  bool moves_vectors_ = false;
  Label short_move_;                          // a routine that all the method's copies share
  Deque<std::function<void()>> out_of_line_;  // emitted after all blocks
};

}  // namespace newvm::jit
