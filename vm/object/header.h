// How raw memory becomes an object: what is zeroed, then which header words are stored, in what order. This is the only
// description. vm/creation/new.h executes it, the JIT lowers it, and fillers are made by it.
// In HotSpot the header is oopDesc, and MemAllocator's initialize writes it.
#pragma once

#include "vm/object/klass.h"

namespace newvm {

// The header's stores overwrite all that comes before, so zeroing starts here and runs to the object's end.
template <Access kAccess = Access::kAny>
[[gnu::always_inline]] inline int zeroing_start() {
  return has_compact_header<kAccess>() ? kWordSize : 2 * kWordSize;
}

enum class HeaderWord : uint8_t {
  kMark,      // the klass's prototype: no hash, age 0, and biasable if the klass says so
  kKlassGap,  // zero: a compressed klass pointer leaves four bytes of its word over, where the first field may go
  kLength,
  kKlass,
};

struct HeaderStore {
  HeaderWord word;
  int offset, width;
};

// What names the klass comes last, for that is what turns bytes into an object.
template <Access kAccess = Access::kAny, typename Store>
[[gnu::always_inline]] inline void for_each_header_store(bool is_array, Store store) {
  using enum HeaderWord;
  constexpr int kMarkAt = Geometry::kMarkOffset, kKlassAt = Geometry::kKlassOffset;
  if (has_compact_header<kAccess>()) {
    if (is_array) store(HeaderStore{kLength, kMarkAt + 8, 4});
    store(HeaderStore{kMark, kMarkAt, 8});
  } else if (geometry.compressed_klass) {
    store(HeaderStore{kMark, kMarkAt, 8});
    store(HeaderStore{is_array ? kLength : kKlassGap, kKlassAt + 4, 4});
    store(HeaderStore{kKlass, kKlassAt, 4});
  } else {
    store(HeaderStore{kMark, kMarkAt, 8});
    if (is_array) store(HeaderStore{kLength, kKlassAt + 8, 4});
    store(HeaderStore{kKlass, kKlassAt, 8});
  }
}

[[gnu::always_inline]] inline uint64_t header_value(HeaderWord word, const Klass& klass, int32_t length) {
  if (word == HeaderWord::kMark) return klass.prototype_header.load(std::memory_order_relaxed).bits;
  if (word == HeaderWord::kKlass) return reinterpret_cast<Address>(&klass);
  return word == HeaderWord::kLength ? static_cast<uint32_t>(length) : 0;
}

}  // namespace newvm
