// What `new` does. Read it from the top: find memory, zero it, write the header, push the reference.
//
// Each step is a template on whether anyone is watching. The traced path is therefore the executed path, and with
// kWatched false the reports compile to nothing. Compiled code does the same steps inline (jit/x86/allocation.cpp).
#pragma once

#include <atomic>
#include <span>

#include "vm/base/flags.h"
#include "vm/base/memory.h"
#include "vm/classes/resolution.h"
#include "vm/classes/vm_objects.h"
#include "vm/creation/report.h"
#include "vm/heap/heap.h"
#include "vm/threads/thread.h"

namespace newvm {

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

constexpr int32_t kNotAnArray = -1;
enum class Path : uint8_t { kFast, kSlow };

// Turns raw memory into an object.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline Object* format(Memory memory, size_t size, const Klass& klass, int32_t length,
                                             Path path) {
  Instance* instance = Instance::at(memory.address);
  if constexpr (kWatched) report::formatting(klass, length);
  const size_t start = zeroing_start<kAccess>();
  const bool already_zero = path == Path::kFast && is_zeroed_in_advance(memory.space);
  if (!already_zero) zero_words(instance->address() + start, size - start);
  if constexpr (kWatched) report::zero(instance, size, size - start, already_zero);
  for_each_header_store<kAccess>(
      length != kNotAnArray, [&](HeaderStore store) __attribute__((always_inline)) {
        instance->store_bits(store.offset, store.width, header_value(store.word, klass, length));
        if constexpr (kWatched) report::header(instance, store);
      });
  std::atomic_signal_fence(std::memory_order_release);
  if constexpr (kWatched) report::finished(size, memory.space, path == Path::kFast);
  return Object::at(memory.address);
}

// The fast path neither collects nor throws. It gives null when eden is full.
template <bool kWatched, Access kAccess = Access::kAny>
[[gnu::always_inline]] inline Object* allocate_fast(Thread& thread, const Klass& klass, size_t size, int32_t length) {
  const Memory memory = take_memory<kWatched>(thread, size);
  if (memory.address == 0) [[unlikely]] {
    return nullptr;
  }
  return format<kWatched, kAccess>(memory, size, klass, length, Path::kFast);
}

constexpr const char* kNoRoom = "neither the TLAB nor eden can take the object";

// The slow path (slow_path.cpp): resolve, load, link, initialise, allocate, collect, throw.
template <bool kWatched>
Object* new_slow_path(Thread& thread, Klass& from, int index, const char* reason, bool tried_eden = false);

// The bytecode `new`, for entry `index` of the constant pool of `from`. Once both checks have passed they always
// will, so an unwatched interpreter rewrites the instruction to go straight to allocate_fast.
template <bool kWatched>
Object* bytecode_new(Thread& thread, Klass& from, int index) {
  const Klass* klass = resolved_klass(from, index);
  if constexpr (kWatched) report::resolve(index, klass != nullptr);
  if (klass == nullptr) return new_slow_path<kWatched>(thread, from, index, "the constant-pool entry is not resolved");

  const bool initialized = klass->is_initialized();
  if constexpr (kWatched) report::check(initialized, klass->fast_allocatable);
  if (!initialized) return new_slow_path<kWatched>(thread, from, index, "the class is not fully initialised");
  if (!klass->fast_allocatable)
    return new_slow_path<kWatched>(thread, from, index, "the class is not fast-allocatable");

  if (Object* object = allocate_fast<kWatched>(thread, *klass, klass->instance_size, kNotAnArray)) return object;
  return new_slow_path<kWatched>(thread, from, index, kNoRoom, true);
}

// Any of the four creating bytecodes, down to the push of the reference. `counts` are an array's lengths, outermost
// first.
template <bool kWatched>
void execute_creation(Thread& thread, Klass& from, const Bytecode& bytecode, std::span<const Slot> counts, Slot& top);

// For natives that make an object on a program's behalf: traced, with `how` such as "clone". An instance's klass is
// checked and initialised as by `new`, but the exception for an abstract one is InstantiationException.
Object* create_for_native(Thread& thread, Klass* klass, int32_t length, const char* how);

}  // namespace newvm
