#include "vm/heap/virtual_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <new>

#include "vm/base/cgroup.h"
#include "vm/base/memory.h"

namespace newvm {
namespace {

void* pointer(Address address) { return reinterpret_cast<void*>(address); }

Address map(Address wish, size_t size, int protection, int options) {
  void* memory = mmap(pointer(wish), size, protection, MAP_PRIVATE | MAP_ANONYMOUS | options, -1, 0);
  return memory == MAP_FAILED ? 0 : reinterpret_cast<Address>(memory);
}

// 0 unless it is where it was wished.
Address map_exactly(Address wish, size_t size, int protection, int options) {
  const Address given = map(wish, size, protection, options);
  if (given == wish || given == 0 || wish == 0) return given;
  munmap(pointer(given), size);
  return 0;
}

}  // namespace

Reservation Reservation::at(Address start, size_t size) {
  return map_exactly(start, size, PROT_NONE, 0) != 0 ? Reservation(start, size) : Reservation();
}

Reservation Reservation::table_at(Address start, size_t size) {
  const Address given = map_exactly(start, size, PROT_READ | PROT_WRITE, MAP_NORESERVE);
  return given != 0 ? Reservation(given, size) : Reservation();
}

Reservation Reservation::anywhere(size_t size) {
  const Address given = map(0, size + kHugePageSize, PROT_NONE, 0);
  if (given == 0) return {};
  const Address start = align_up(given, kHugePageSize);
  if (start > given) munmap(pointer(given), start - given);
  munmap(pointer(start + size), given + kHugePageSize - start);
  return {start, size};
}

Reservation Reservation::low_table(size_t size) {
  constexpr size_t kMostToSpare = 64 * kMB;  // the klasses need the rest
  const Address start = size > kMostToSpare ? 0 : map(0, size, PROT_READ | PROT_WRITE, MAP_NORESERVE | MAP_32BIT);
  return start != 0 ? Reservation(start, size) : table(size);
}

Reservation Reservation::table(size_t size) {
  const Address start = map(0, size, PROT_READ | PROT_WRITE, MAP_NORESERVE);
  if (start == 0) throw std::bad_alloc();
  return {start, size};
}

Reservation::~Reservation() {
  if (size_ != 0) munmap(pointer(start_), size_);
}

bool virtual_memory::move_committed_end(Address end, Address new_end) {
  if (new_end >= end) return mprotect(pointer(end), new_end - end, PROT_READ | PROT_WRITE) == 0;
  discard(new_end, end - new_end);
  return mprotect(pointer(new_end), end - new_end, PROT_NONE) == 0;
}

void virtual_memory::discard(Address start, size_t size) { madvise(pointer(start), size, MADV_DONTNEED); }

void virtual_memory::prefer_huge_pages(Address start, size_t size) { madvise(pointer(start), size, MADV_HUGEPAGE); }

size_t virtual_memory::physical_size() {
  const size_t machine = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * kPageSize;
  return std::min({machine, cgroup::memory_limit(), address_space_limit()});
}

}  // namespace newvm
