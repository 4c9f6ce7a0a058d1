// Whose creation is it? A creating bytecode belongs to the class that holds it: the program or the library. A native
// that makes an object, such as clone, and boxing do so on request, and the creation belongs to whoever asked. What is
// left is the VM's own: literals, Class objects, and the parts of a string concatenation.
//
// The invariant: every object is put to the CreationFilter once, so a trace can count all that it does not show.
#pragma once

#include <optional>
#include <string_view>

#include "vm/base/events.h"
#include "vm/threads/engine.h"

namespace newvm {

enum class Maker : uint8_t { kProgram, kLibrary, kVm };
// "program", "library" or "vm".
std::string_view maker_name(Maker maker);

struct CreationOrigin {
  Maker maker = Maker::kLibrary;
  StackFrame frame{};              // that asked for the object; its method is null on a thread that runs no bytecode
  int depth = 0;                   // of that frame, as the creation starts: the newest has 0
  Errand errand = Errand::kOther;  // for the VM's
  std::string_view route{};        // if a method handle has it made: "MethodHandle", or the reflection that uses one
};

// A tool's choice of the creations to trace. It is called on the creating thread, and must not reach a safepoint.
class CreationFilter {
 public:
  virtual ~CreationFilter() = default;
  // Before the first step. `class_name` is as events give it: "demo.Point", "int[]".
  virtual bool wants(Thread& thread, const CreationOrigin& origin, std::string_view class_name) = 0;
  // The VM has made an object by itself, which has no steps to show.
  virtual void vm_made(const CreationOrigin& origin) = 0;
};
inline CreationFilter* creation_filter = nullptr;

// For the creation that is starting on this thread, with an event of this kind. Nothing if it is not to be traced.
std::optional<CreationOrigin> origin_if_traced(Thread& thread, EventKind kind, std::string_view class_name);
// The newest frame that has bytecode, as its own origin.
CreationOrigin nearest_origin(Thread& thread);

// For each object that the VM makes by itself, other than a mirror.
inline void count_vm_object(Thread& thread) {
  if (creation_filter == nullptr) return;
  CreationOrigin origin = nearest_origin(thread);
  origin.errand = events::current_errand;
  if (origin.maker == Maker::kProgram) origin.maker = Maker::kVm;
  creation_filter->vm_made(origin);
}

// The VM has generated this method to concatenate strings.
void note_concatenation(const Method& method);
// Whether this is the valueOf that javac calls to box a primitive.
bool is_boxing(const Method& method);
// Whether this is one of the library's methods through which a program asks a native for an object.
bool is_go_between(const Method& method);

}  // namespace newvm
