// The other way to allocate: a swept space has holes instead of one free end, and keeps a list of them for each size.
// A free chunk is a filler, so the space stays walkable, and a word of it links it to the next of its size.
#pragma once

#include <map>

#include "vm/base/function_ref.h"
#include "vm/base/types.h"

namespace newvm {

struct Chunk {
  Address start = 0;  // 0: there was none
  size_t size = 0;
};

class FreeLists {
 public:
  // HotSpot's chunks need three words for their size and links, so a 16-byte object takes 24.
  static size_t smallest_chunk();

  // The chunk is a filler already.
  void add(Chunk chunk);
  // One of exactly this size, else the smallest that leaves a whole chunk over when it is split.
  Chunk take(size_t size);
  void clear();
  void for_each(FunctionRef<void(Chunk)> visit) const;

  [[nodiscard]] size_t bytes() const { return bytes_; }
  [[nodiscard]] size_t largest() const { return heads_.empty() ? 0 : heads_.rbegin()->first; }

 private:
  std::map<size_t, Address> heads_;
  size_t bytes_ = 0;
};

}  // namespace newvm
