// A thread has two stacks for the interpreter, one of Frames and one of Slots. A frame's slots are its locals, the
// object that a synchronized method has locked, and its operand stack. The arguments on top of a caller's stack are
// the callee's first locals, so a call copies nothing.
#pragma once

#include "interpreter/instruction.h"
#include "vm/threads/thread.h"

namespace newvm {

struct Frame {
  // Null in the two kinds of frame that stand for other code: a boundary, where C++ has called the interpreter, and an
  // activation, which is any number of compiled frames on the native stack. Their `slots` are the first free ones.
  Method* method;
  Slot* slots;
  Instruction* ip;      // as of the last call or slow path; null in an activation
  Address compiled_sp;  // of an activation: where the return address into its newest frame is

  [[nodiscard]] bool is_activation() const { return ip == nullptr; }
  [[nodiscard]] bool has_started() const { return ip->bci != Instruction::kEntryBci; }
};

inline int lock_slot(const Code& code) { return code.max_locals; }
inline int stack_base(const Code& code) { return code.max_locals + 1; }

// Pushes a boundary, and gives the first slot of the frame to go above it. Throws StackOverflowError.
Slot* push_boundary(Thread& thread);
// The same with no check, for a caller that cannot go back.
Slot* push_boundary_at(Thread& thread, Slot* free);

inline void push_frame(Thread& thread, Method& method, Slot* slots, Instruction* ip) {
  *++thread.top_frame = {&method, slots, ip, 0};
}

// Runs the frames above the newest boundary, from the top one's ip or by throwing Thread::exception there, then pops
// the boundary. An exception that none of them catches is left in Thread::exception.
Slot interpret(Thread& thread);

}  // namespace newvm
