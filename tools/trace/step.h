// An event together with the VM's state at that moment. The text, the JSON, the page and the stepper draw steps and
// nothing else.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "tools/trace/values.h"
#include "vm/creation/origin.h"
#include "vm/heap/heap.h"

namespace newvm::tools {

struct Place {
  const Method* method = nullptr;  // null on a thread that runs no bytecode
  int bci = 0;

  static Place of(const CreationOrigin& origin) { return {origin.frame.method, origin.frame.bci}; }
  friend bool operator==(const Place&, const Place&) = default;
  friend bool operator<(const Place& a, const Place& b) {
    return std::tie(a.method, a.bci) < std::tie(b.method, b.bci);
  }
};

// Memory in the old space that holds no object.
struct Gap {
  Address address;
  size_t size;
  bool is_filler;  // else a chunk on a free list
};

struct Step {
  Event event;
  std::string thread;
  std::string class_name;  // of the object that the step is about
  Place place;
  bool in_native = false;  // `place` is then the call of the native method
  Place origin;  // the user's bytecode, for a creation that the library or a generated class makes on its behalf
  std::optional<FrameState> frame;
  std::optional<ObjectState> object;
  heap::Layout heap{};
  std::vector<Gap> gaps;  // only when they may have changed; the largest, if there are many
  Tlab tlab;
  // For the step that first meets an object's mark: the start-up delay that was left when it was born unbiasable.
  int64_t bias_delay = 0;

  [[nodiscard]] EventKind kind() const { return event.kind(); }
  [[nodiscard]] int64_t creation() const { return event.creation(); }
};

constexpr bool starts_creation(EventKind kind) { return kind >= EventKind::kNew && kind <= EventKind::kCreate; }
constexpr bool is_class_event(EventKind kind) { return kind >= EventKind::kLoad && kind <= EventKind::kInitialize; }
constexpr bool takes_memory(EventKind kind) { return kind >= EventKind::kTlab && kind <= EventKind::kOld; }
// What the bytecodes after `push` do with the object.
constexpr bool is_construction(EventKind kind) { return kind >= EventKind::kDup && kind <= EventKind::kReady; }
constexpr bool is_locking(EventKind kind) { return kind == EventKind::kMarkChange || kind == EventKind::kLock; }
// What a collection has done with an object.
constexpr bool is_fate(EventKind kind) {
  return kind == EventKind::kMove || kind == EventKind::kDeath || kind == EventKind::kReference;
}
// These may come in the middle of a collection or a lock operation, so their steps have no frame.
constexpr bool is_later_life(EventKind kind) { return kind == EventKind::kGc || is_fate(kind) || is_locking(kind); }

// An event's field; zero or empty if it has none of that name and type.
template <typename T>
T field(const Event& event, std::string_view name) {
  const T* value = std::get_if<T>(event.find(name));
  return value == nullptr ? T{} : *value;
}

// A record's value of that name, which it must have.
inline const auto& cell(const Event::Record& record, std::string_view name) {
  return std::ranges::find(record, name, &Event::Record::value_type::first)->second;
}

// What a trace has shown and what it has not. Each object that the run has made is in exactly one of the counts.
struct Totals {
  int64_t shown = 0;
  int64_t left_out = 0;       // beyond the limit
  int64_t other_classes = 0;  // not chosen by --class
  int64_t library = 0;        // without --all
  // What the VM has made for the program, by Errand. Concatenations that --all traces are counted both here and above.
  std::array<int64_t, 4> vm{};

  int64_t mark_changes_left_out = 0;  // of objects that are locked over and over
  int64_t steps_left_out = 0;         // likewise locks that write nothing, and literals that are pooled already

  [[nodiscard]] int64_t made_by_vm(Errand errand) const { return vm[static_cast<size_t>(errand)]; }
};

// Those that have no Thread are called one at a time, in the order of the steps, and must not reach a safepoint.
class StepListener {
 public:
  virtual ~StepListener() = default;
  virtual void record(const Step& step) = 0;
  // Whether it wants the rest of the run too: the program's output, and the refills and collections beyond the limit.
  [[nodiscard]] virtual bool follows_the_run() const { return false; }
  // False spares the work of describing a step that record() would drop.
  virtual bool looks_at(const Event& /*event*/) { return true; }
  // Told of each creation beyond the limit. True has it traced all the same.
  virtual bool makes_exception(Place /*origin*/, std::string_view /*class_name*/) { return false; }

  // Whether to trace a creation of the user's whatever --class and --limit say.
  virtual bool insists(Thread& /*thread*/, std::string_view /*class_name*/) { return false; }
  // The places where a listener may hold the thread up: after record(), and before each watched bytecode.
  virtual void after_step(Thread& /*thread*/, const Step& /*step*/) {}
  virtual void before_bytecode(Thread& /*thread*/, Method& /*method*/, int /*bci*/) {}
};

}  // namespace newvm::tools
