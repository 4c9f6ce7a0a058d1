// The runtime's way up to whatever executes bytecode.
#pragma once

#include <initializer_list>
#include <span>

#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

struct StackFrame {
  Method* method;
  int bci;               // -1 in a native method
  int elided_locks = 0;  // those that its bytecode holds and compiled code has not taken
};

class Engine {
 public:
  virtual ~Engine() = default;

  // On the thread itself, once its real_native_limit is set. False if there is no memory for its stack.
  [[nodiscard]] virtual bool attach(Thread& thread, size_t stack_size) = 0;
  virtual void detach(Thread& thread) = 0;

  // For each method, before any call of it can happen.
  virtual void prepare(Method& method) = 0;
  // A klass has its tables and is about to count as linked, so no instance of it exists yet. It may stop the world.
  virtual void klass_linked(Thread& thread, Klass& klass) = 0;
  virtual void main_starts() = 0;

  // Runs exactly this method, whose klass is initialised or being so. `arguments` has two slots for a long or double,
  // and is copied before anything can collect. Throws JavaException.
  virtual Slot call(Thread& thread, Method& method, std::span<const Slot> arguments) = 0;

  // Of the calling thread, or of any while the world is stopped.
  virtual void visit_roots(Thread& thread, RootVisitor visit) = 0;
  // From the newest frame down, inlined and hidden ones too, until `visit` returns false. It does not collect.
  virtual void for_each_frame(Thread& thread, FunctionRef<bool(const StackFrame&)> visit) = 0;
};

inline Engine* engine = nullptr;

inline Slot call(Thread& thread, Method& method, std::initializer_list<Slot> arguments = {}) {
  return engine->call(thread, method, {arguments.begin(), arguments.size()});
}

}  // namespace newvm
