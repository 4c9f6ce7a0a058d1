// A thread-local allocation buffer: a slice of eden in which one thread allocates by bumping a pointer.
#pragma once

#include "vm/base/types.h"

namespace newvm {

struct Tlab {
  // All 0 while the thread has no buffer. Compiled code bumps `top` too.
  Address top = 0;
  Address end = 0;  // the usable end: room for a filler's header is kept beyond it
  Address start = 0;

  [[nodiscard]] size_t free() const { return end - top; }

  // 0 if it does not fit.
  Address allocate(size_t size) {
    const Address object = top;
    if (object + size > end) return 0;
    top = object + size;
    return object;
  }
};

}  // namespace newvm
