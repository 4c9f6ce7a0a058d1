// How a tool watches the interpreter. A watched method is decoded with one instruction for each bytecode and none
// fused, so that between two bytecodes its frame is exactly what the JVM specification describes.
#pragma once

#include <span>
#include <vector>

#include "vm/classfile/type_flow.h"
#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

// An interpreted frame as it is now. In a frame that is calling, the arguments have left the stack.
struct FrameView {
  Method* method;
  int bci;  // -1 in a native method, which has only its arguments, as locals
  std::span<Slot> locals;
  std::span<Slot> stack;
  FrameTypes types;
};

class BytecodeObserver {
 public:
  virtual ~BytecodeObserver() = default;
  // Asked once for each method, when it is first called.
  virtual bool watches(const Method& method) = 0;
  // The thread is at a safepoint here: the observer may block, collect and stop the world.
  virtual void before_bytecode(Thread& thread, Method& method, int bci) = 0;
};

// Set before the VM starts, together with -Xint.
inline BytecodeObserver* bytecode_observer = nullptr;

// Of the calling thread, or of any while the world is stopped.
int frame_count(const Thread& thread);
// Frame 0 is the newest.
FrameView view_frame(const Thread& thread, int depth);

}  // namespace newvm
