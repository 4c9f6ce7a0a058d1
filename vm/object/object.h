// A view of an object's bytes on the heap. An Object* is only good until the next collection: across anything that may
// allocate, block or run Java code, keep it in a Local (vm/threads/roots.h).
#pragma once

#include <atomic>
#include <cstdint>

#include "vm/base/function_ref.h"
#include "vm/object/geometry.h"
#include "vm/object/mark_word.h"

namespace newvm {

struct Klass;

// Is shown each place outside the heap that holds a reference, perhaps null, and may change it. No place is shown
// twice.
using RootVisitor = FunctionRef<void(Object**)>;

class Object {
 public:
  Object() = delete;

  static Object* at(Address address) { return reinterpret_cast<Object*>(address); }
  [[nodiscard]] Address address() const { return reinterpret_cast<Address>(this); }

  // For primitives. References go through reference_at() and store_reference() (vm/heap/card_table.h).
  template <typename T>
  [[nodiscard]] T& field(int64_t offset) const {
    return *reinterpret_cast<T*>(address() + offset);
  }

  [[nodiscard]] MarkWord mark() const { return {mark_bits().load(std::memory_order_acquire)}; }
  void set_mark(MarkWord mark) { mark_bits().store(mark.bits, std::memory_order_release); }
  bool cas_mark(MarkWord expected, MarkWord mark) {
    return mark_bits().compare_exchange_strong(expected.bits, mark.bits);
  }

  // Klasses lie in the first 2 GB of the address space, so four bytes are the whole pointer in either mode.
  [[nodiscard]] Klass* klass() const {
    return reinterpret_cast<Klass*>(static_cast<Address>(field<uint32_t>(Geometry::kKlassOffset)));
  }
  void set_klass(const Klass* klass) {
    const auto pointer = reinterpret_cast<Address>(klass);
    if (geometry.compressed_klass) {
      field<uint32_t>(Geometry::kKlassOffset) = static_cast<uint32_t>(pointer);
    } else {
      field<Address>(Geometry::kKlassOffset) = pointer;
    }
  }

  [[nodiscard]] Object* reference_at(int64_t offset) const {
    return geometry.compressed_oops ? geometry.decode(field<NarrowOop>(offset)) : field<Object*>(offset);
  }
  // Without the card mark: for the collectors.
  void set_reference_raw(int64_t offset, Object* value) {
    if (geometry.compressed_oops) {
      field<NarrowOop>(offset) = geometry.encode(value);
    } else {
      field<Object*>(offset) = value;
    }
  }

  // Arrays only.
  [[nodiscard]] int32_t length() const { return field<int32_t>(geometry.length_offset()); }
  template <typename T>
  [[nodiscard]] T* elements() const {
    return &field<T>(geometry.array_base());
  }
  static int64_t element_offset(int64_t index) { return geometry.array_base() + index * geometry.reference_size(); }
  [[nodiscard]] Object* element(int32_t index) const { return reference_at(element_offset(index)); }

 private:
  [[nodiscard]] std::atomic_ref<uint64_t> mark_bits() const {
    return std::atomic_ref<uint64_t>(field<uint64_t>(Geometry::kMarkOffset));
  }
};

}  // namespace newvm
