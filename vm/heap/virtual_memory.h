// Address space is reserved once, for the largest heap, and costs nothing until it is committed and then touched.
#pragma once

#include <utility>

#include "vm/base/types.h"

namespace newvm {

constexpr size_t kPageSize = 4 * kKB;
constexpr size_t kHugePageSize = 2 * kMB;

class Reservation {
 public:
  Reservation() = default;
  // These are empty if the system refuses.
  static Reservation at(Address start, size_t size);
  static Reservation anywhere(size_t size);  // starts on a huge page
  // Zeroed and usable at once, for a table that covers the whole heap and is only touched where that is used.
  // Throws std::bad_alloc.
  static Reservation table(size_t size);
  // The same at a given address, or at any for 0. Empty if the system refuses.
  static Reservation table_at(Address start, size_t size);
  // In the first 2 GB if it can be, where compiled code reaches it with a shorter instruction.
  static Reservation low_table(size_t size);

  Reservation(Reservation&& other) noexcept
      : start_(std::exchange(other.start_, 0)), size_(std::exchange(other.size_, 0)) {}
  Reservation& operator=(Reservation&&) = delete;
  ~Reservation();

  explicit operator bool() const { return size_ != 0; }
  [[nodiscard]] Address start() const { return start_; }
  [[nodiscard]] Address end() const { return start_ + size_; }
  [[nodiscard]] size_t size() const { return size_; }

 private:
  Reservation(Address start, size_t size) : start_(start), size_(size) {}

  Address start_ = 0;
  size_t size_ = 0;
};

namespace virtual_memory {

// Moves the end of a committed range, either way. False if the system has no memory to promise.
[[nodiscard]] bool move_committed_end(Address end, Address new_end);
// Gives the pages back; they read as zero afterwards.
void discard(Address start, size_t size);
void prefer_huge_pages(Address start, size_t size);
// The machine's memory, or the container's if that is less.
size_t physical_size();

}  // namespace virtual_memory
}  // namespace newvm
