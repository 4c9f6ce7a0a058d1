#include "vm/heap/free_lists.h"

#include <utility>

#include "vm/object/object.h"

namespace newvm {
namespace {

// The mark word, unless that holds the klass. Then the third word is past the header.
Address& next_of(Address chunk) {
  return Instance::at(chunk)->field<Address>(geometry.compact_headers ? 2 * kWordSize : Geometry::kMarkOffset);
}

}  // namespace

size_t FreeLists::smallest_chunk() { return align_up(3 * kWordSize, geometry.alignment); }

void FreeLists::add(Chunk chunk) {
  next_of(chunk.start) = std::exchange(heads_[chunk.size], chunk.start);
  bytes_ += chunk.size;
}

Chunk FreeLists::take(size_t size) {
  auto list = heads_.find(size);
  if (list == heads_.end()) list = heads_.lower_bound(size + smallest_chunk());
  if (list == heads_.end()) return {};
  const Chunk chunk{list->second, list->first};
  list->second = next_of(chunk.start);
  if (list->second == 0) heads_.erase(list);
  bytes_ -= chunk.size;
  return chunk;
}

void FreeLists::for_each(FunctionRef<void(Chunk)> visit) const {
  for (const auto& [size, head] : heads_) {
    for (Address chunk = head; chunk != 0; chunk = next_of(chunk)) visit({chunk, size});
  }
}

void FreeLists::clear() {
  heads_.clear();
  bytes_ = 0;
}

}  // namespace newvm
