#pragma once

#include <cstring>

#include "vm/base/types.h"

namespace newvm {

// `size` is a multiple of the word size. Most objects are a few words long, for which a call of memset costs more than
// the stores; these overlap instead of looping.
[[gnu::always_inline]] inline void zero_words(Address start, size_t size) {
  auto* bytes = reinterpret_cast<char*>(start);
  if (size <= 16) {
    if (size == 0) return;
    std::memset(bytes, 0, 8);
    std::memset(bytes + size - 8, 0, 8);
  } else if (size <= 32) {
    std::memset(bytes, 0, 16);
    std::memset(bytes + size - 16, 0, 16);
  } else if (size <= 64) {
    std::memset(bytes, 0, 32);
    std::memset(bytes + size - 32, 0, 32);
  } else {
    std::memset(bytes, 0, size);
  }
}

}  // namespace newvm
