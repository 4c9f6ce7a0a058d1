// Puts the steps of new.h on the event stream, so that the steps themselves stay short.
#pragma once

#include <string_view>

#include "vm/base/events.h"
#include "vm/creation/origin.h"
#include "vm/heap/heap.h"
#include "vm/object/header.h"
#include "vm/threads/thread.h"

namespace newvm {

// While it lives, this thread's steps belong to one creation. Creations nest: a class initialiser has its own.
class CreationScope {
 public:
  // A creation that is not traced.
  CreationScope() : outer_(events::current_creation) { events::current_creation = 0; }
  // Traced if the filter wants it, starting with an event of this kind. `how` is for EventKind::kCreate.
  CreationScope(Thread& thread, EventKind kind, std::string_view class_name, const char* how = nullptr);
  ~CreationScope();
  CreationScope(const CreationScope&) = delete;
  CreationScope& operator=(const CreationScope&) = delete;

 private:
  int64_t outer_;
};

enum class SlowReason : uint8_t {
  kUnresolved,
  kUninitialized,
  kNotFastAllocatable,
  kNoRoom,
  kNegativeLength,
  kHugeLength
};

// Each does nothing unless this thread is tracing a creation.
namespace report {

void resolve(int index, bool resolved);
void check(bool initialized, bool fast_allocatable);
void slow_path(SlowReason why);
void tlab(const Tlab& tlab, size_t size);
// The bytes cannot yet say whose they are, so this does.
void zero(Memory memory, const Klass& klass, size_t size, int32_t length, bool skipped);
void header(const Instance* instance, HeaderStore store);
void handle(const Object* object, bool reused);
// Notes that it is the pool, and not eden, that is about to send this creation to the slow path.
void no_handle();
// The reference is on the operand stack, or on its way to the caller. From here on the object's life is followed.
void push(Object* object);
// Starts to follow an object whose creation was not traced, and gives it the next number.
int64_t follow(Object* object);
// Only while tracing. If an exception is ending the creation, it says so.
void scope_ends();

}  // namespace report

inline CreationScope::~CreationScope() {
  if (events::tracing()) report::scope_ends();
  events::current_creation = outer_;
}

}  // namespace newvm
