#include "jit/code/compiled_frame.h"

#include "jit/code/stubs.h"

namespace newvm::jit {

CompiledFrame::CompiledFrame(Address sp) : sp_(sp), site_(site_at(*reinterpret_cast<const uint8_t**>(sp))) {}

Slot& CompiledFrame::place(Location location) const {
  if (location.kind == Location::kStack) return reinterpret_cast<Slot*>(sp_ + kWordSize)[location.value];
  SavedRegisters& registers = reinterpret_cast<SavedRegisters*>(sp_)[-1];
  return (location.kind == Location::kXmm ? registers.xmm : registers.general)[location.value];
}

Slot CompiledFrame::input(int index) const {
  const Location location = site_->in[index];
  if (location.kind == Location::kConstant) return location.value;
  return location.kind == Location::kRoot ? Slot(*reinterpret_cast<Object**>(location.value)) : place(location);
}

void visit_compiled_roots(const Frame& activation, RootVisitor visit) {
  for (CompiledFrame frame(activation.compiled_sp); frame.exists(); frame = frame.caller()) {
    for (const Location location : frame.site().references) {
      Slot& reference = frame.place(location);
      if (reference.j != kUnallocated) visit(&reference.ref);
    }
  }
}

bool walk_compiled_frames(const Frame& activation, FunctionRef<bool(const StackFrame&)> visit) {
  for (CompiledFrame frame(activation.compiled_sp); frame.exists(); frame = frame.caller()) {
    for (const FrameState* state = frame.site().state.get(); state != nullptr; state = state->caller.get()) {
      if (!visit({state->method, std::max(state->bci, 0)})) return false;
    }
  }
  return true;
}

}  // namespace newvm::jit
