// jdk.internal.misc.Unsafe's loads, stores and atomics. Each names a place by an object and an offset, or by null and
// an address. The library builds the weaker orders and the other atomic operations from these.
#include <algorithm>
#include <cstring>

#include "vm/library/misc/signal.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

using Self = Object*;  // the Unsafe, which has no state

template <typename T>
T* place(const Object* base, int64_t offset) {
  return reinterpret_cast<T*>((base == nullptr ? 0 : base->address()) + offset);
}

// Native memory may be a mapping of a file that has since been cut short.
[[gnu::noinline]] void touch_native_memory(Thread& thread, FunctionRef<void()> access) {
  sigjmp_buf exit;
  if (sigsetjmp(exit, 0) != 0) {
    mapping_fault_exit = nullptr;
    throw_new(thread, "java/lang/InternalError", "a fault occurred in an unsafe memory access operation");
  }
  mapping_fault_exit = &exit;
  access();
  mapping_fault_exit = nullptr;
}

template <typename Access>
void touch(Thread& thread, const Object* base, Access access) {
  base != nullptr ? access() : touch_native_memory(thread, access);
}

// These two may be unaligned.
template <typename T>
T get(Thread& thread, Self, Object* base, int64_t offset) {
  T value;
  touch(thread, base, [&] { std::memcpy(&value, place<char>(base, offset), sizeof value); });
  return value;
}

template <typename T>
void put(Thread& thread, Self, Object* base, int64_t offset, T value) {
  touch(thread, base, [&] { std::memcpy(place<char>(base, offset), &value, sizeof value); });
}

template <typename T>
T get_volatile(Thread& thread, Self, Object* base, int64_t offset) {
  T value;
  touch(thread, base, [&] { value = std::atomic_ref(*place<T>(base, offset)); });
  return value;
}

template <typename T>
void put_volatile(Thread& thread, Self, Object* base, int64_t offset, T value) {
  touch(thread, base, [&] { std::atomic_ref(*place<T>(base, offset)).store(value); });
}

// Any byte but 0 is true.
bool get_boolean(Thread& thread, Self self, Object* base, int64_t offset) {
  return get_volatile<int8_t>(thread, self, base, offset) != 0;
}

template <typename T>
T exchange(Thread& thread, Self, Object* base, int64_t offset, T expected, T value) {
  touch(thread, base, [&] { std::atomic_ref(*place<T>(base, offset)).compare_exchange_strong(expected, value); });
  return expected;
}

Object* get_reference(Thread& thread, Self self, Object* base, int64_t offset) {
  return geometry.compressed_oops ? geometry.decode(get_volatile<NarrowOop>(thread, self, base, offset))
                                  : get_volatile<Object*>(thread, self, base, offset);
}

void put_reference(Thread& thread, Self, Object* base, int64_t offset, Object* value) {
  store_reference(non_null(thread, base), offset, value);
}

void full_fence(Thread&) { std::atomic_thread_fence(std::memory_order_seq_cst); }

void put_reference_volatile(Thread& thread, Self self, Object* base, int64_t offset, Object* value) {
  put_reference(thread, self, base, offset, value);
  full_fence(thread);
}

Object* exchange_object(Thread& thread, Self, Object* base, int64_t offset, Object* expected, Object* value) {
  return exchange_reference(non_null(thread, base)->instance(), offset, expected, value);
}

template <typename T, auto kExchange = exchange<T>>
bool compare_and_set(Thread& thread, Self self, Object* base, int64_t offset, T expected, T value) {
  return kExchange(thread, self, base, offset, expected, value) == expected;
}

void set_memory(Thread& thread, Self, Object* base, int64_t offset, int64_t bytes, int8_t value) {
  touch(thread, base, [&] { std::memset(place<char>(base, offset), value, bytes); });
}

void copy_memory(Thread& thread, Self, Object* from, int64_t from_offset, Object* to, int64_t to_offset,
                 int64_t bytes) {
  touch(thread, from == nullptr ? from : to,
        [&] { std::memmove(place<char>(to, to_offset), place<char>(from, from_offset), bytes); });
}

void copy_swap_memory(Thread& thread, Self self, Object* from, int64_t from_offset, Object* to, int64_t to_offset,
                      int64_t bytes, int64_t element_size) {
  copy_memory(thread, self, from, from_offset, to, to_offset, bytes);
  for (int64_t at = to_offset; at < to_offset + bytes; at += element_size) {
    std::reverse(place<char>(to, at), place<char>(to, at + element_size));
  }
}

#define NEWVM_UNSAFE_ACCESSORS(Name, T)                                                                      \
  native<get<T>>("get" #Name), native<get_volatile<T>>("get" #Name "Volatile"), native<put<T>>("put" #Name), \
      native<put_volatile<T>>("put" #Name "Volatile")

const NativeClass kUnsafeAccessNatives = {
    "jdk/internal/misc/Unsafe",
    NEWVM_UNSAFE_ACCESSORS(Byte, int8_t),
    NEWVM_UNSAFE_ACCESSORS(Short, int16_t),
    NEWVM_UNSAFE_ACCESSORS(Char, char16_t),
    NEWVM_UNSAFE_ACCESSORS(Int, int32_t),
    NEWVM_UNSAFE_ACCESSORS(Long, int64_t),
    NEWVM_UNSAFE_ACCESSORS(Float, float),
    NEWVM_UNSAFE_ACCESSORS(Double, double),
    native<get_boolean>("getBoolean"),
    native<get_boolean>("getBooleanVolatile"),
    native<put<int8_t>>("putBoolean"),
    native<put_volatile<int8_t>>("putBooleanVolatile"),
    native<get_reference>("getReference"),
    native<get_reference>("getReferenceVolatile"),
    native<put_reference>("putReference"),
    native<put_reference_volatile>("putReferenceVolatile"),
    native<exchange<int32_t>>("compareAndExchangeInt"),
    native<exchange<int64_t>>("compareAndExchangeLong"),
    native<exchange_object>("compareAndExchangeReference"),
    native<compare_and_set<int32_t>>("compareAndSetInt"),
    native<compare_and_set<int64_t>>("compareAndSetLong"),
    native<compare_and_set<Object*, exchange_object>>("compareAndSetReference"),
    native<full_fence>("fullFence"),
    native<do_nothing>("loadFence").until(17),  // x86 reorders only a store with a later load
    native<do_nothing>("storeFence").until(17),
    native<set_memory>("setMemory0"),
    native<copy_memory>("copyMemory0"),
    native<copy_swap_memory>("copySwapMemory0"),
};

#undef NEWVM_UNSAFE_ACCESSORS

}  // namespace
}  // namespace newvm
