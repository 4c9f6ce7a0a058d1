// The interpreter's way up to the JIT.
#pragma once

#include <optional>

#include "interpreter/frame.h"
#include "interpreter/profile.h"
#include "vm/threads/engine.h"

namespace newvm {

class Compiler {
 public:
  virtual ~Compiler() = default;

  // As in Engine.
  virtual void prepare(Method& method) = 0;
  virtual void klass_linked(Thread& thread, Klass& klass) = 0;
  virtual void main_starts() = 0;

  // The top frame's method is hot and has not started. True if it now has compiled code.
  virtual bool compile_method(Thread& thread) = 0;

  // Both turn the top frame into an activation and run compiled code. If it is still one afterwards, the method has
  // returned or thrown. If not, it was deoptimised, and the frames that have taken its place must be resumed.
  virtual Slot run_method(Thread& thread) = 0;
  // On-stack replacement, at the head of a hot loop. Nothing if there is no code to be had.
  virtual std::optional<Slot> run_loop(Thread& thread) = 0;

  virtual void visit_roots(const Frame& activation, RootVisitor visit) = 0;
  // False if `visit` has returned false.
  virtual bool for_each_frame(const Frame& activation, FunctionRef<bool(const StackFrame&)> visit) = 0;

  // The heat at which a method's call, or a round of one of its loops, counts as hot.
  Counter call_threshold;
  Counter loop_threshold;
};

// Null under -Xint, and then nothing is counted.
inline Compiler* compiler = nullptr;

// The Method::interpreter_entry of a compiled method.
Instruction* entry_to_compiled_code();

}  // namespace newvm
