#include "jit/code/code_cache.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <mutex>

#include "vm/base/memory.h"
#include "vm/base/statistics.h"

namespace newvm::jit::code_cache {
namespace {

constexpr size_t kCodeAlignment = 64;

uint8_t* mapping = nullptr;
std::mutex holes_mutex;
auto& holes = *new std::map<uint8_t*, size_t>;  // no two touch; the last is the part never used

}  // namespace

bool reserve() {
  const size_t size = affordable_reservation(256 * kMB);
  void* memory =
      mmap(nullptr, size, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) return false;
  mapping = static_cast<uint8_t*>(memory);
  holes[mapping + kStubSpace] = size - kStubSpace;
  statistics.code_cache_reserved = size;
  return true;
}

uint8_t* start() { return mapping; }

uint8_t* allocate(size_t size) {
  size = align_up(size, kCodeAlignment);
  const std::lock_guard lock(holes_mutex);
  const auto hole = std::find_if(holes.begin(), holes.end(), [&](const auto& each) { return each.second >= size; });
  if (hole == holes.end()) return nullptr;
  const auto [code, room] = *hole;
  holes.erase(hole);
  statistics.code_cache_used += size;
  if (room > size) holes[code + size] = room - size;
  return code;
}

void release(uint8_t* code, size_t size) {
  size = align_up(size, kCodeAlignment);
  // A stray jump into freed code stops at once.
  constexpr int kBreakpoint = 0xcc;
  std::memset(code, kBreakpoint, size);
  statistics.code_cache_used -= size;
  const std::lock_guard lock(holes_mutex);
  if (const auto next = holes.extract(code + size)) size += next.mapped();
  const auto after = holes.lower_bound(code);
  if (after != holes.begin() && std::prev(after)->first + std::prev(after)->second == code) {
    std::prev(after)->second += size;
  } else {
    holes[code] = size;
  }
}

}  // namespace newvm::jit::code_cache
