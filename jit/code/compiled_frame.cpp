#include "jit/code/compiled_frame.h"

#include <algorithm>

#include "jit/code/stubs.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::jit {
namespace {

bool covers(const ExceptionHandler& handler, int bci) { return bci >= handler.start && bci < handler.end; }

// The locks of one inlined frame that have no lock record, because their objects are virtual.
int elided_locks(const Site& site, const FrameState& state) {
  if (std::ranges::all_of(site.virtuals, [](const Site::Virtual& object) { return object.locks == 0; })) return 0;
  size_t first = site.operand_count;
  for (const FrameState* outer = state.caller.get(); outer != nullptr; outer = outer->caller.get()) {
    first += outer->slots.size();
  }
  return static_cast<int>(std::ranges::count_if(locked_slots(state), [&](int slot) {
    const auto live = std::ranges::find(state.slots, slot);
    return live != state.slots.end() && site.in[first + (live - state.slots.begin())].kind == Location::kVirtual;
  }));
}

}  // namespace

// Each synchronized block has a handler that catches everything and starts by unlocking.
std::vector<int> locked_slots(const FrameState& state) {
  if (state.bci == FrameState::kEntry) return {};
  const Code& code = state.method->code();
  std::vector<int> slots, unlockers;
  if (state.method->is(kAccSynchronized)) slots.push_back(lock_slot(code));
  for (const ExceptionHandler& handler : code.handlers) {
    if (handler.catch_index != 0 || !covers(handler, state.bci)) continue;
    Bytecode bytecode = read_bytecode(code.bytes, handler.handler);
    int slot = 0;
    for (; bytecode.op == Opcode::kAstore || bytecode.op == Opcode::kAload;
         bytecode = read_bytecode(code.bytes, bytecode.next)) {
      slot = bytecode.index;
    }
    if (bytecode.op != Opcode::kMonitorexit || std::ranges::count(unlockers, bytecode.bci) != 0) continue;
    unlockers.push_back(bytecode.bci);
    slots.push_back(slot);
  }
  return slots;
}

bool needs_unwinding(const FrameState& state) {
  const auto is_around = [&](const ExceptionHandler& handler) { return covers(handler, state.bci); };
  if (state.bci != FrameState::kEntry &&
      (state.method->is(kAccSynchronized) || std::ranges::any_of(state.method->code().handlers, is_around))) {
    return true;
  }
  return state.caller != nullptr && needs_unwinding(*state.caller);
}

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
      if (!visit({state->method, std::max(state->bci, 0), elided_locks(frame.site(), *state)})) return false;
    }
  }
  return true;
}

}  // namespace newvm::jit
