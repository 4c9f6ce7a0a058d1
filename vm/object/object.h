// A reference is not an address. An Object* is a reference, HotSpot's oop: what a local variable or a field holds. An
// Instance* is where the object's bytes are. Object::instance() is the one way from the first to the second; with
// direct pointers it compiles to nothing.
//
// Both are only good until the next safepoint. Across anything that may allocate, block or run Java code, keep the
// reference in a Local (vm/threads/roots.h), and ask it for the instance again.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>

#include "vm/base/function_ref.h"
#include "vm/object/geometry.h"
#include "vm/object/mark_word.h"

namespace newvm {

struct Klass;

// Is shown each place outside the heap that holds a reference, perhaps null, and may change it. No place is shown
// twice.
using RootVisitor = FunctionRef<void(Object**)>;

// An object's bytes on the heap: the header, then the fields or elements.
class Instance {
 public:
  Instance() = delete;

  [[gnu::always_inline]] static Instance* at(Address address) { return reinterpret_cast<Instance*>(address); }
  [[nodiscard, gnu::always_inline]] Address address() const { return reinterpret_cast<Address>(this); }

  // For primitives. References go through reference_at() and store_reference() (vm/heap/card_table.h).
  template <typename T>
  [[nodiscard, gnu::always_inline]] T& field(int64_t offset) const {
    return *reinterpret_cast<T*>(address() + offset);
  }
  // The low `width` bytes of `bits`: 1, 2, 4 or 8.
  [[gnu::always_inline]] void store_bits(int64_t offset, int width, uint64_t bits) const {
    if (width == 4) {
      field<uint32_t>(offset) = static_cast<uint32_t>(bits);
    } else if (width == 8) {
      field<uint64_t>(offset) = bits;
    } else if (width == 2) {
      field<uint16_t>(offset) = static_cast<uint16_t>(bits);
    } else {
      field<uint8_t>(offset) = static_cast<uint8_t>(bits);
    }
  }
  [[nodiscard]] uint64_t load_bits(int64_t offset, int width) const {
    uint64_t bits = 0;
    std::memcpy(&bits, &field<char>(offset), width);
    return bits;
  }

  [[nodiscard]] MarkWord mark() const { return {mark_bits().load(std::memory_order_acquire)}; }
  void set_mark(MarkWord mark) const { mark_bits().store(mark.bits, std::memory_order_release); }
  [[nodiscard]] bool cas_mark(MarkWord expected, MarkWord mark) const {
    return mark_bits().compare_exchange_strong(expected.bits, mark.bits);
  }

  // Klasses lie in the first 2 GB of the address space, so four bytes are the whole pointer, compressed or not.
  template <Access kAccess = Access::kAny>
  [[nodiscard, gnu::always_inline]] Klass* klass() const {
    if (has_compact_header<kAccess>()) return reinterpret_cast<Klass*>(mark().klass());
    return reinterpret_cast<Klass*>(Address{field<uint32_t>(Geometry::kKlassOffset)});
  }

  [[nodiscard]] Object* reference_at(int64_t offset) const {
    return geometry.compressed_oops ? geometry.decode(field<NarrowOop>(offset)) : field<Object*>(offset);
  }
  // Without the card mark: for the collectors.
  void set_reference_raw(int64_t offset, Object* value) const {
    if (geometry.compressed_oops) {
      field<NarrowOop>(offset) = geometry.encode(value);
    } else {
      field<Object*>(offset) = value;
    }
  }

  // Arrays only.
  [[nodiscard]] int32_t length() const { return field<int32_t>(geometry.length_offset()); }

 private:
  [[nodiscard]] std::atomic_ref<uint64_t> mark_bits() const {
    return std::atomic_ref<uint64_t>(field<uint64_t>(Geometry::kMarkOffset));
  }
};

// What a reference points to under --access=handles (vm/heap/handle_pool.h).
struct ObjectHandle {
  Instance* instance;
  Klass* klass;
};

class Object {
 public:
  Object() = delete;

  // The reference that has these bits. An instance's address is not one: see Instance::at.
  static Object* at(Address bits) { return reinterpret_cast<Object*>(bits); }
  [[nodiscard]] Address bits() const { return reinterpret_cast<Address>(this); }
  [[nodiscard, gnu::always_inline]] ObjectHandle& handle() const {
    return *reinterpret_cast<ObjectHandle*>(reinterpret_cast<Address>(this));
  }

  template <Access kAccess = Access::kAny>
  [[nodiscard, gnu::always_inline]] Instance* instance() const {
    return uses_handles<kAccess>() ? handle().instance : Instance::at(reinterpret_cast<Address>(this));
  }
  template <Access kAccess = Access::kAny>
  [[nodiscard, gnu::always_inline]] Klass* klass() const {
    return uses_handles<kAccess>() ? handle().klass : instance<Access::kDirect>()->klass<kAccess>();
  }

  // The rest are short for instance()->...
  [[nodiscard]] Address address() const { return instance()->address(); }
  template <typename T>
  [[nodiscard]] T& field(int64_t offset) const {
    return instance()->field<T>(offset);
  }
  [[nodiscard]] MarkWord mark() const { return instance()->mark(); }
  void set_mark(MarkWord mark) const { instance()->set_mark(mark); }
  // NOLINTNEXTLINE(modernize-use-nodiscard): a caller may read the mark again instead.
  bool cas_mark(MarkWord expected, MarkWord mark) const { return instance()->cas_mark(expected, mark); }
  [[nodiscard]] Object* reference_at(int64_t offset) const { return instance()->reference_at(offset); }
  void set_reference_raw(int64_t offset, Object* value) const { instance()->set_reference_raw(offset, value); }

  // Arrays only. T is as wide as an element; for the bytes of any array there is element_bytes() (klass.h).
  [[nodiscard]] int32_t length() const { return instance()->length(); }
  template <typename T>
  [[nodiscard]] T* elements() const {
    return &field<T>(geometry.array_base_for(sizeof(T)));
  }
  static int64_t element_offset(int64_t index) {
    return geometry.array_base(BasicType::kObject) + index * geometry.reference_size();
  }
  [[nodiscard]] Object* element(int32_t index) const { return reference_at(element_offset(index)); }
};

// Object::klass() as compiled code does it: the four bytes at `offset` from the reference, and `mask`.
struct KlassLoad {
  int offset;
  uint32_t mask;
};
inline KlassLoad klass_load() {
  static_assert(MarkWord::kKlassShift - 32 == MarkWord::kKlassAlignmentBits);
  if (geometry.handles) return {offsetof(ObjectHandle, klass), UINT32_MAX};
  if (geometry.compact_headers) return {Geometry::kMarkOffset + 4, MarkWord::kKlassMask >> 32};
  return {Geometry::kKlassOffset, UINT32_MAX};
}

}  // namespace newvm
