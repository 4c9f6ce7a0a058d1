// The shape of objects: header size, reference width and encoding, alignment. This one value is read by the
// interpreter, the JIT, the collectors and the tools; nothing else knows an offset in the header.
// HotSpot spreads it over oopDesc, arrayOopDesc and CompressedOops.
#pragma once

#include <algorithm>
#include <cstdint>

#include "vm/base/profile.h"
#include "vm/base/types.h"

namespace newvm {

// A reference as a compressed field stores it. Only Geometry turns it into a whole one.
enum class NarrowOop : uint32_t { kNull = 0 };

// How a reference leads to an instance and to its klass. Hot code is a template on this, and so tests nothing.
enum class Access : uint8_t {
  kDirect,   // it is the instance's address, and the klass pointer follows the mark word
  kCompact,  // the same, but the klass is in the mark word
  kHandles,  // it is the address of a handle, which holds both
  kAny,      // whichever this run has, at the price of a test
};

struct Geometry {
  static constexpr int kMarkOffset = 0;
  static constexpr int kKlassOffset = 8;  // unless headers are compact

  int hotspot = 8;    // names the row of the profile table; set it with follow()
  int word_size = 8;  // 4 only to describe a 32-bit VM: newvm itself always runs with 8
  bool compressed_oops = true;
  bool compressed_klass = true;
  bool compact_headers = false;
  bool handles = false;
  bool pads_array_header = true;
  int alignment = 8;
  int fields_allocation_style = 1;
  bool compact_fields = true;
  // Set once the heap has its place.
  int oop_shift = 0;
  Address oop_base = 0;

  void follow(const HotSpotProfile& row) {
    hotspot = row.version;
    pads_array_header = row.pads_array_header;
  }
  [[nodiscard]] const HotSpotProfile& profile() const {
    return *std::ranges::find(kProfiles, hotspot, &HotSpotProfile::version);
  }
  [[nodiscard]] Access access() const {
    return handles ? Access::kHandles : compact_headers ? Access::kCompact : Access::kDirect;
  }

  [[nodiscard]] int reference_size() const { return compressed_oops ? 4 : word_size; }
  [[nodiscard]] int klass_pointer_size() const { return compact_headers ? 0 : compressed_klass ? 4 : word_size; }
  // Where an instance's fields may start, and where an array has its length.
  [[nodiscard]] int header_size() const { return word_size + klass_pointer_size(); }
  [[nodiscard]] int length_offset() const { return header_size(); }
  [[nodiscard]] int smallest_object() const { return static_cast<int>(align_up(header_size(), alignment)); }
  // Elements of 8 bytes start at the next multiple of 8, and all others here.
  [[nodiscard]] int array_header_size() const {
    return static_cast<int>(align_up(length_offset() + 4, pads_array_header ? word_size : 4));
  }
  [[nodiscard]] int array_base_for(int element_size) const {
    return static_cast<int>(align_up(array_header_size(), element_size));
  }
  [[nodiscard]] int array_base(BasicType element = BasicType::kByte) const { return array_base_for(size_of(element)); }
  [[nodiscard]] int size_of(BasicType type) const {
    return type == BasicType::kObject ? reference_size() : 1 << (static_cast<int>(type) & 3);
  }

  // reference = base + (narrow << shift), and 0 is null. With no base, null needs no test.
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

template <Access kAccess>
[[gnu::always_inline]] inline bool uses_handles() {
  return kAccess == Access::kAny ? geometry.handles : kAccess == Access::kHandles;
}

template <Access kAccess>
[[gnu::always_inline]] inline bool has_compact_header() {
  return kAccess == Access::kAny || kAccess == Access::kHandles ? geometry.compact_headers
                                                                : kAccess == Access::kCompact;
}

// Calls `body.template operator()<kAccess>()` for this run's mode.
template <typename Body>
decltype(auto) with_access(Body body) {
  if (geometry.handles) return body.template operator()<Access::kHandles>();
  if (geometry.compact_headers) return body.template operator()<Access::kCompact>();
  return body.template operator()<Access::kDirect>();
}

}  // namespace newvm
