// The step that --access=handles adds to `new`. Like a TLAB's bytes, the handles of the thread's run are its own, so
// taking one is a comparison and a bump.
#pragma once

#include "vm/creation/report.h"

namespace newvm {

inline bool has_handle(Tlab& tlab) { return tlab.handles.top != tlab.handles.end || heap::refill_handles(tlab); }

// Null if the pool is full. The instance is then garbage, and the slow path starts again.
template <bool kWatched>
[[gnu::always_inline]] inline Object* take_handle(Thread& thread, Memory memory, const Klass& klass) {
  if (!has_handle(thread.tlab)) [[unlikely]] {
    if constexpr (kWatched) report::no_handle();
    return nullptr;
  }
  Address& top = thread.tlab.handles.top;
  Object* object = Object::at(std::exchange(top, top + sizeof(ObjectHandle)));
  const bool reused = kWatched && object->handle().klass != nullptr;
  object->handle() = {Instance::at(memory.address), const_cast<Klass*>(&klass)};
  std::atomic_signal_fence(std::memory_order_release);
  if (memory.space == Space::kOld) heap::keep_handle(object);
  if constexpr (kWatched) report::handle(object, reused);
  return object;
}

}  // namespace newvm
