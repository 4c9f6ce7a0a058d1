#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <cstring>

#include "vm/base/types.h"

namespace newvm {

// As set by `ulimit -v`, which counts what is reserved as well as what is used.
inline size_t address_space_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return limit.rlim_cur;
}

// For an area beside the heap that is reserved at a size that it hardly ever needs.
inline size_t affordable_reservation(size_t wanted) {
  return std::min(wanted, align_up(address_space_limit() / 16, kMB));
}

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
