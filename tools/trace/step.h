// An event together with the VM's state at that moment. The text, the JSON, the page and the stepper draw steps and
// nothing else.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/trace/values.h"
#include "vm/base/events.h"
#include "vm/creation/origin.h"
#include "vm/heap/heap.h"

namespace newvm::tools {

struct Place {
  const Method* method = nullptr;  // null on a thread that runs no bytecode
  int bci = 0;
};

struct Step {
  Event event;
  std::string thread;
  std::string class_name;  // of the object that the step is about
  std::string note;        // what happened and why
  Place place;
  bool in_native = false;  // `place` is then the call of the native method
  Place origin;  // the user's bytecode, for a creation that the library or a generated class makes on its behalf
  std::optional<FrameState> frame;
  std::optional<ObjectState> object;
  heap::Layout heap{};
  Tlab tlab;

  [[nodiscard]] EventKind kind() const { return event.kind(); }
  [[nodiscard]] int64_t creation() const { return event.creation(); }
};

constexpr bool starts_creation(EventKind kind) { return kind >= EventKind::kNew && kind <= EventKind::kCreate; }
constexpr bool is_class_event(EventKind kind) { return kind >= EventKind::kLoad && kind <= EventKind::kInitialize; }
// These may come in the middle of a collection or a lock operation, so their steps have no frame.
constexpr bool is_later_life(EventKind kind) { return kind >= EventKind::kGc && kind <= EventKind::kDeath; }

// An event's field; zero or empty if it has none of that name and type.
template <typename T>
T field(const Event& event, std::string_view name) {
  const T* value = std::get_if<T>(event.find(name));
  return value == nullptr ? T{} : *value;
}

class StepListener {
 public:
  virtual ~StepListener() = default;
  // One call at a time, in the order of the steps. It must not reach a safepoint.
  virtual void record(const Step& step) = 0;
  // Whether to trace a creation of the user's although the limit has been reached.
  virtual bool insists(Thread& /*thread*/, std::string_view /*class_name*/) { return false; }
  // The places where a listener may hold the thread up: after record(), and before each watched bytecode.
  virtual void after_step(Thread& /*thread*/, const Step& /*step*/) {}
  virtual void before_bytecode(Thread& /*thread*/, Method& /*method*/, int /*bci*/) {}
};

}  // namespace newvm::tools
