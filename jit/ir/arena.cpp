#include "jit/ir/arena.h"

#include <mutex>

namespace newvm::jit {
namespace {

constexpr size_t kChunkSize = size_t{64} * 1024;

// malloc would hand them to the system, and the next compilation would fault each page in again.
struct SpareChunks {
  static constexpr size_t kMost = 64;
  std::mutex mutex;
  char* chunks[kMost] = {};
  size_t count = 0;
};
constinit SpareChunks spare_chunks;

}  // namespace

void Arena::add_chunk() {
  const std::lock_guard lock(spare_chunks.mutex);
  top_ =
      chunks_.emplace_back(spare_chunks.count != 0 ? spare_chunks.chunks[--spare_chunks.count] : new char[kChunkSize]);
  end_ = top_ + kChunkSize;
}

Arena::~Arena() {
  current = nullptr;
  const std::lock_guard lock(spare_chunks.mutex);
  for (char* chunk : chunks_) {
    if (spare_chunks.count < SpareChunks::kMost) {
      spare_chunks.chunks[spare_chunks.count++] = chunk;
    } else {
      delete[] chunk;
    }
  }
}

}  // namespace newvm::jit
