// What `new` does: check the class, find memory, zero it, write the header. The constructor is another bytecode's job.
// The functions are in the order in which they run, and follow the fast path of HotSpot's bytecodeInterpreter.cpp.
//
// Each is a template on whether anyone is watching. The traced path is therefore the executed path, and with kWatched
// false the reports compile to nothing. Compiled code does the same steps inline (jit/lowering/allocation.cpp).
#pragma once

#include "vm/base/memory.h"
#include "vm/classes/resolution.h"
#include "vm/classes/vm_objects.h"
#include "vm/creation/handle_step.h"
#include "vm/creation/report.h"
#include "vm/creation/slow_path.h"

namespace newvm {

// The bytecode `new`, for entry `index` of the constant pool of `from`. Once the checks have passed they always will,
// so an unwatched interpreter rewrites the instruction to go straight to allocate_fast.
template <bool kWatched>
Object* bytecode_new(Thread& thread, Klass& from, int index) {
  const auto slow_path = [&](SlowReason why) { return new_slow_path<kWatched>(thread, from, index, why); };

  const Klass* klass = resolved_klass(from, index);
  if constexpr (kWatched) report::resolve(index, klass != nullptr);
  if (klass == nullptr) return slow_path(SlowReason::kUnresolved);

  const bool initialized = klass->is_initialized();
  if constexpr (kWatched) report::check(initialized, klass->fast_allocatable);
  if (!initialized) return slow_path(SlowReason::kUninitialized);
  if (!klass->fast_allocatable) return slow_path(SlowReason::kNotFastAllocatable);

  Object* object = allocate_fast<kWatched>(thread, *klass, klass->instance_size, kNotAnArray);
  return object != nullptr ? object : slow_path(SlowReason::kNoRoom);
}

// The fast path neither collects nor throws. It gives null when eden is full.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline Object* allocate_fast(Thread& thread, const Klass& klass, size_t size, int32_t length) {
  const Memory memory = take_memory<kWatched>(thread, size);
  if (memory.address == 0) [[unlikely]] {
    return nullptr;
  }
  zero_body<kWatched, kAccess>(memory, klass, size, length, is_zeroed_in_advance(memory.space));
  write_header<kWatched, kAccess>(memory, klass, length);
  return make_reference<kWatched, kAccess>(thread, memory, klass);
}

// The thread's own TLAB needs no synchronisation: compare, and bump a pointer. Only when the object does not fit is
// shared eden touched, by compare-and-swap, for a new TLAB or for this one object.
template <bool kWatched>
[[gnu::always_inline]] inline Memory take_memory(Thread& thread, size_t size) {
  if constexpr (kWatched) report::tlab(thread.tlab, size);
  if (const Address address = thread.tlab.allocate(size)) [[likely]] {
    return {address, Space::kTlab};
  }
  return heap::allocate_in_eden(thread.tlab, size);
}

// All but what the header is about to overwrite. This is why fields start as 0 and null.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline void zero_body(Memory memory, const Klass& klass, size_t size, int32_t length,
                                             bool already_zero) {
  const size_t start = zeroing_start<kAccess>();
  if (!already_zero) zero_words(memory.address + start, size - start);
  if constexpr (kWatched) report::zero(memory, klass, size, length, already_zero);
}

// The mark word, then an array's length or the gap beside the klass pointer, and last the klass pointer itself
// (vm/object/header.h). The fence keeps all these stores ahead of any that publishes the reference; x86 keeps that
// order by itself, so only the C++ compiler needs telling.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline void write_header(Memory memory, const Klass& klass, int32_t length) {
  Instance* instance = Instance::at(memory.address);
  for_each_header_store<kAccess>(
      length != kNotAnArray, [&](HeaderStore store) __attribute__((always_inline)) {
        instance->store_bits(store.offset, store.width, header_value(store.word, klass, length));
        if constexpr (kWatched) report::header(instance, store);
      });
  std::atomic_signal_fence(std::memory_order_release);
}

// In HotSpot a reference is simply the object's address. The books' other way costs one more step.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline Object* make_reference(Thread& thread, Memory memory, const Klass& klass) {
  return uses_handles<kAccess>() ? take_handle<kWatched>(thread, memory, klass) : Object::at(memory.address);
}

}  // namespace newvm
