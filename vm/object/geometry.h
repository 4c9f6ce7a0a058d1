// The shape of objects: header size, reference width and encoding, alignment. This one value is read by the
// interpreter, the JIT, the collectors and the tools; nothing else knows an offset in the header.
#pragma once

#include <cstdint>

#include "vm/base/types.h"

namespace newvm {

// A reference as a compressed field stores it. Only Geometry turns it into an address.
enum class NarrowOop : uint32_t { kNull = 0 };

struct Geometry {
  static constexpr int kMarkOffset = 0;
  static constexpr int kKlassOffset = 8;

  int hotspot = 8;    // whose field order
  int word_size = 8;  // 4 only to describe a 32-bit VM: newvm itself always runs with 8
  bool compressed_oops = true;
  bool compressed_klass = true;
  int alignment = 8;
  int fields_allocation_style = 1;
  bool compact_fields = true;
  // Set once the heap has its place.
  int oop_shift = 0;
  Address oop_base = 0;

  [[nodiscard]] int reference_size() const { return compressed_oops ? 4 : word_size; }
  // Where an instance's fields may start, and where an array has its length.
  [[nodiscard]] int header_size() const { return word_size + (compressed_klass ? 4 : word_size); }
  [[nodiscard]] int length_offset() const { return header_size(); }
  // Only a 32-bit VM has a different base for 8-byte elements.
  [[nodiscard]] int array_base(BasicType element = BasicType::kByte) const {
    return static_cast<int>(align_up(length_offset() + 4, slot_count(element) == 2 ? 8 : word_size));
  }
  [[nodiscard]] int size_of(BasicType type) const {
    return type == BasicType::kObject ? reference_size() : 1 << (static_cast<int>(type) & 3);
  }

  [[nodiscard]] Object* decode(NarrowOop narrow) const {
    if (narrow == NarrowOop::kNull) return nullptr;
    return reinterpret_cast<Object*>(oop_base + (static_cast<Address>(narrow) << oop_shift));
  }
  [[nodiscard]] NarrowOop encode(const Object* object) const {
    if (object == nullptr) return NarrowOop::kNull;
    return static_cast<NarrowOop>((reinterpret_cast<Address>(object) - oop_base) >> oop_shift);
  }
};

inline Geometry geometry;

}  // namespace newvm
