// Spaces are walked object by object, and a hole has no size to step over. So it is made to look like a dead object: an
// int[], or a plain Object where that would not fit. HotSpot 25 gives the two klasses of their own.
#pragma once

#include "vm/object/klass.h"

namespace newvm::filler {

constexpr size_t kLargest = 4 * kGB;

void choose_klasses(const Klass* object, const Klass* int_array);
// Whether only fillers have this klass. It has no mirror.
bool owns(const Klass* klass);
// What a TLAB keeps back at its end, so that a filler always fits.
size_t smallest();

// `size` is aligned, and between the smallest object's and kLargest.
void fill(Address start, size_t size);
// How much of a hole of any size the next filler takes.
inline size_t next_piece(size_t hole) { return hole > kLargest ? kLargest / 2 : hole; }

}  // namespace newvm::filler
