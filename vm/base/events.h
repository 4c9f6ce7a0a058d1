// The one event stream. The VM reports each step as it executes it, on the thread that executes it; the trace, the
// stepper, the page and `explain` only listen. Every report is guarded by events::enabled() or events::tracing().
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "vm/base/message.h"

namespace newvm {

// clang-format off
#define NEWVM_EVENTS(X) \
  X(kNew, "new") X(kNewArray, "newarray") X(kANewArray, "anewarray") X(kMultiANewArray, "multianewarray") \
  X(kCreate, "create") /* by reflection, clone or Unsafe, not by a bytecode */ \
  X(kResolve, "resolve") X(kCheck, "check") X(kSlowPath, "slow-path") \
  X(kLoad, "load") X(kLink, "link") X(kInitialize, "initialize") \
  X(kTlab, "tlab") X(kTlabRefill, "tlab-refill") X(kEdenCas, "eden-cas") X(kOld, "old") X(kHandle, "handle") \
  X(kZero, "zero") X(kMark, "mark") X(kKlassGap, "klass-gap") X(kLength, "length") X(kKlass, "klass") X(kPush, "push") \
  X(kThrow, "throw") /* instead of a push */ \
  X(kDup, "dup") X(kInvokeSpecial, "invokespecial") X(kPutField, "putfield") X(kAStore, "astore") \
  X(kArrayStore, "array-store") X(kConstructor, "constructor") /* called by a native, not by a bytecode */ \
  X(kReady, "ready") /* the creation is over */ X(kBytecode, "bytecode") /* any other, for the stepper */ \
  X(kGc, "gc") X(kMarkChange, "mark-change") X(kMove, "move") X(kDeath, "death") \
  X(kLock, "lock") /* a lock or unlock that writes no mark */ X(kReference, "reference") /* a referent's fate */ \
  X(kLiteral, "literal") /* an ldc of a string */ X(kMirror, "mirror") /* the VM has made a Class object */ \
  X(kOutput, "output") /* the program is about to print */ \
  X(kVerdict, "verdict") X(kCompiled, "compiled") X(kNotCompiled, "not-compiled")
// clang-format on

enum class EventKind : uint8_t {
#define NEWVM_EVENT_KIND(kind, name) kind,
  NEWVM_EVENTS(NEWVM_EVENT_KIND)
#undef NEWVM_EVENT_KIND
};

std::string_view event_name(EventKind kind);

class Event {
 public:
  // One row of a table.
  using Record = std::vector<std::pair<std::string_view, std::variant<int64_t, Hex, std::string>>>;
  using Value = std::variant<bool, int64_t, Hex, std::string, std::vector<std::string>, std::vector<Record>>;
  struct Field {
    std::string_view name;
    Value value;
  };

  // A step of the creation that this thread is tracing, if there is one.
  explicit Event(EventKind kind);
  // Later in the life of the object that `creation` made; 0 for an event about no object.
  Event(EventKind kind, int64_t creation) : kind_(kind), creation_(creation) {}

  // `name` must be a literal. Text is standard UTF-8.
  Event& flag(std::string_view name, bool value);
  Event& number(std::string_view name, int64_t value);
  Event& hex(std::string_view name, uint64_t value);
  Event& text(std::string_view name, std::string_view value);
  Event& list(std::string_view name, std::vector<std::string> value);
  Event& records(std::string_view name, std::vector<Record> value);
  // A reason code and its numbers. The field holds the English, which JSON promises; message() gives the code back.
  Event& reason(std::string_view name, const Message& why);
  void emit();

  [[nodiscard]] EventKind kind() const { return kind_; }
  [[nodiscard]] int64_t creation() const { return creation_; }
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  [[nodiscard]] const Value* find(std::string_view name) const;
  // What reason() was given under this name; an empty message if nothing.
  [[nodiscard]] Message message(std::string_view name) const;

 private:
  EventKind kind_;
  int64_t creation_;
  std::vector<Field> fields_;
  std::vector<std::pair<std::string_view, Message>> reasons_;
};

class EventSink {
 public:
  virtual ~EventSink() = default;
  // Called by many threads, perhaps in the middle of a creation or collection: it must not allocate on the Java heap.
  virtual void on_event(const Event& event) = 0;
};

// What the VM is doing when it makes objects that no bytecode has asked for.
enum class Errand : uint8_t { kOther, kLiteral, kMirror, kConcatenation };

namespace events {

inline EventSink* sink = nullptr;
// The number of the creation whose steps this thread is reporting, or 0.
inline thread_local int64_t current_creation = 0;
inline thread_local Errand current_errand = Errand::kOther;

inline bool enabled() { return sink != nullptr; }
inline bool tracing() { return current_creation != 0; }

}  // namespace events

// While it lives, this thread's steps belong to no creation: the VM is at work of its own in the middle of one.
class Untraced {
 public:
  explicit Untraced(Errand errand = Errand::kOther) : outer_(std::exchange(events::current_creation, 0)) {
    if (errand != Errand::kOther) events::current_errand = errand;
  }
  ~Untraced() {
    events::current_creation = outer_;
    events::current_errand = outer_errand_;
  }
  Untraced(const Untraced&) = delete;
  Untraced& operator=(const Untraced&) = delete;

 private:
  int64_t outer_;
  Errand outer_errand_ = events::current_errand;
};

// Before the program writes these bytes to a file descriptor.
inline void report_output(int descriptor, std::string_view bytes) {
  if (!events::enabled() || (descriptor != 1 && descriptor != 2)) return;
  Event(EventKind::kOutput, 0).number("descriptor", descriptor).text("text", bytes).emit();
}

}  // namespace newvm
