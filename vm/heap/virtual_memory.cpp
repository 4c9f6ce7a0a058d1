#include "vm/heap/virtual_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <new>

#include "vm/base/memory.h"

namespace newvm {
namespace {

void* pointer(Address address) { return reinterpret_cast<void*>(address); }

Address map(Address wish, size_t size, int protection, int options) {
  void* memory = mmap(pointer(wish), size, protection, MAP_PRIVATE | MAP_ANONYMOUS | options, -1, 0);
  return memory == MAP_FAILED ? 0 : reinterpret_cast<Address>(memory);
}

// SIZE_MAX if the file is missing or holds no number.
size_t read_limit(const char* path) {
  size_t limit = SIZE_MAX;
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return limit;
  std::array<char, 32> text{};
  const ssize_t length = read(file, text.data(), text.size());
  close(file);
  if (length > 0) std::from_chars(text.data(), text.data() + length, limit);
  return limit;
}

}  // namespace

Reservation Reservation::at(Address start, size_t size) {
  const Address given = map(start, size, PROT_NONE, 0);
  if (given == start) return {start, size};
  if (given != 0) munmap(pointer(given), size);
  return {};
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
  return std::min({static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * kPageSize, read_limit("/sys/fs/cgroup/memory.max"),
                   read_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes"), address_space_limit()});
}

}  // namespace newvm
