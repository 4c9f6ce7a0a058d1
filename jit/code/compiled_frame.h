// A compiled frame on the native stack, known by where the return address into it lies:
//
//   sp + 8 + frame_size   the return address into its caller
//   sp + 8                its slots
//   sp                    the return address into it
//   sp - 256              in a slow path, all its registers; across a call it has nothing in registers
#pragma once

#include "interpreter/frame.h"
#include "jit/code/compiled_method.h"
#include "vm/threads/engine.h"

namespace newvm::jit {

struct SavedRegisters {
  Slot general[16];
  Slot xmm[16];
};

class CompiledFrame {
 public:
  explicit CompiledFrame(Address sp);

  // False once a walk has reached the stub that entered compiled code.
  [[nodiscard]] bool exists() const { return site_ != nullptr; }
  [[nodiscard]] const Site& site() const { return *site_; }
  [[nodiscard]] Address sp() const { return sp_; }
  [[nodiscard]] CompiledFrame caller() const { return CompiledFrame(sp_ + kWordSize + site_->owner->frame_size); }

  // The site's input of this index, which is not virtual.
  [[nodiscard]] Slot input(int index) const;
  // Where a slow path leaves its result, and where a call has left its own.
  [[nodiscard]] Slot& result() const { return place({Location::kRegister, 0}); }
  [[nodiscard]] Slot& place(Location location) const;

 private:
  Address sp_;
  const Site* site_;
};

// The slots of the interpreter's frame in which this state has the objects that it has locked.
std::vector<int> locked_slots(const FrameState& state);
// Would an exception at this state find a handler, or a lock to release?
bool needs_unwinding(const FrameState& state);

void visit_compiled_roots(const Frame& activation, RootVisitor visit);
bool walk_compiled_frames(const Frame& activation, FunctionRef<bool(const StackFrame&)> visit);

}  // namespace newvm::jit
